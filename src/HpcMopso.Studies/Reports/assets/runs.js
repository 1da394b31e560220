// Several runs beside each other: how many of each one's designs stand, and how fast it got there.
'use strict';

const runColour = source => categoryColour(withRole('run')?.labels.indexOf(source.name) >>> 0);

function standingRow(source, place) {
  const { unbeaten = 0, share = null } = data.standings?.[place] ?? {};
  const size = source.run?.feasible === false ? 0 : source.frontSize;
  return [
    [swatch(runColour(source)), wrappable(source.name)],
    accountOf(source),
    `${count(unbeaten)} of ${count(size)}`,
    share === null ? '' : `${spell(100 * share)}%`,
  ];
}

/** Returns the functions that draw its charts. */
function showRuns() {
  const progress = sources.map((source, place) => ({ source, ...data.standings?.[place].progress }));
  const drawn = progress.filter(own => own.share);
  const traces = drawn.map(({ source, evaluations, share }) => ({
    ...lineTrace(evaluations, share, runColour(source)),
    name: plain(source.name),
  }));
  const problems = sources.filter(own => own.run).map(({ run }) => [run.variables, run.constraints, run.linear]);
  const headings = ['Run', 'What it found', 'Designs that no other beats', 'Share of the joint hypervolume'];
  byId('runs').hidden = false;
  fillTable('standings', headings, sources.map(standingRow));
  setText(
    'runs-note',
    sentences(
      'All are measured on one scale, that of their joint front.',
      objectives.length > 3 && 'The shares are Monte Carlo estimates.',
      drawn.length < sources.length && 'Only the whole front of a run has a curve.',
      new Set(problems.map(problem => JSON.stringify(problem))).size > 1 &&
        'Their variables or limits differ, and each run is judged by its own.',
    ),
  );
  const title = 'Share of the joint hypervolume';
  return drawn.length
    ? [lineChart(byId('progress'), title, traces, 'evaluations', { y: { rangemode: 'tozero' } })]
    : [];
}
