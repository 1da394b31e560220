// How the run went, and how to repeat it.
'use strict';

const MOST_COURSE_CHARTS = 9;

/** Returns the functions that draw its charts. */
function showCourse({ history, settings, ...run }) {
  const chart = (title, x, y, more) =>
    smallChart(byId('course'), title, [lineTrace(x, y)], { xaxis: axis('evaluations'), yaxis: axis('', more) });
  const curve = data.convergence,
    fromZero = { rangemode: 'tozero' };
  const charts = [
    ...(curve ? [chart('Share of the final hypervolume', curve.evaluations, curve.share, fromZero)] : []),
    ...(run.feasible ? [chart('Points on the front', history.evaluations, history.front_size, fromZero)] : []),
    chart(
      'Failed evaluations',
      history.evaluations,
      history.failures,
      run.failures ? fromZero : { range: [-0.05, 1], dtick: 1 },
    ),
    ...(run.feasible ? run.objectives : [])
      .slice(0, MOST_COURSE_CHARTS)
      .map(({ name }, d) => chart(`Best ${name}`, history.evaluations, history.best[d])),
  ];
  byId('course-note').textContent = !curve
    ? ''
    : 'The share is that of the front as it was then, up to the reference point ' +
      `(${curve.reference.map(short).join(', ')})${curve.estimated ? ', and is a Monte Carlo estimate' : ''}.`;
  byId('outlook').textContent = curve?.outlook ?? '';
  byId('repeat').hidden = !run.command;
  byId('command').textContent = run.command;
  byId('settings').textContent =
    `HpcMopso ${run.version}. ` +
    Object.entries({ ...settings, seed: run.command?.match(/--seed (\d+)/)?.[1] })
      .filter(([, value]) => value !== null)
      .map(([name, value]) => `${name} = ${value}`)
      .join(', ') +
    (settings.async ? '. The run was asynchronous, so a repeat gives a similar front but not the same one.' : '');
  return charts;
}
