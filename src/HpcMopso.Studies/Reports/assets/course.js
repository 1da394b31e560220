// How the run went, and how to repeat it.
'use strict';

const MOST_COURSE_CHARTS = 9;

/** Returns the functions that draw its charts. */
function showCourse() {
  const chart = (title, x, y, more) => lineChart(byId('course'), title, [lineTrace(x, y)], 'evaluations', { y: more });
  const [curve, past, fromZero] = [data.convergence, run.history, { rangemode: 'tozero' }];
  const failed = data.failureCourse ?? past;
  const bestOf = ({ name }, d) => chart(`Best ${name}`, past.evaluations, past.best[d]);
  setText('outlook', curve?.outlook ?? '');
  setText(
    'course-note',
    curve
      ? 'The share is that of the front as it was then, up to the reference point ' +
          `(${curve.reference.map(value => spell(Number(value))).join(', ')})` +
          `${run.objectives.length > 3 ? ', and is a Monte Carlo estimate' : ''}.`
      : '',
  );
  return [
    ...(curve ? [chart('Share of the final hypervolume', curve.evaluations, curve.share, fromZero)] : []),
    ...(run.feasible ? [chart('Points on the front', past.evaluations, past.front_size, fromZero)] : []),
    chart('Failed evaluations', failed.evaluations, failed.failures, run.failures ? fromZero : { range: [-0.05, 1] }),
    ...(run.feasible ? run.objectives.slice(0, MOST_COURSE_CHARTS).map(bestOf) : []),
  ];
}

function showRepeat() {
  // A seed may have more digits than a number here can hold.
  const settings = Object.entries({ ...run.settings, seed: run.command?.match(/--seed (\d+)/)?.[1] });
  const given = settings.filter(([, value]) => value !== null).map(([name, value]) => `${name} = ${value}`);
  byId('repeat').hidden = !run.command;
  setText('command', run.command ?? '');
  setText(
    'settings',
    sentences(
      `HpcMopso ${run.version}. ${given.join(', ')}.`,
      run.settings.async && 'The run was asynchronous, so a repeat gives a similar front but not the same one.',
    ),
  );
}
