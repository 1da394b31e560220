// Puts the report together and links its views.
'use strict';

const ENDINGS = {
  evaluations: 'The budget is spent.',
  time: 'The time limit passed.',
  stalled: 'The front had stopped advancing.',
  interrupted: 'The run was interrupted.',
  error: 'An error stopped the run.',
  all_failed: 'The run gave up.',
  outage: 'The solver stopped working.',
  running: 'The run is still going.',
  killed: 'The run was killed, and can be resumed.',
};

function showSelection() {
  selection.update();
  byId('selected').textContent = `${count(selection.rows.length)} of ${count(selection.visible.length)} selected`;
  byId('clear').disabled = selection.brushes.size === 0;
  showRows();
  parallel.draw();
  return scatter.draw();
}

function showAll() {
  selection.refit();
  scatter.showMenus();
  parallel.showChoices();
  return showSelection();
}

function kindSwitch(kind) {
  const toggle = isOn => {
    kind.shown = isOn;
    selection.refit();
    if (isOn) scatter.turnTo(kind.rows);
    showAll();
  };
  const swatch = element('span', { className: 'swatch', style: `background: ${kind.colour}` });
  return element(
    'label',
    {},
    checkbox(kind.shown, toggle, { id: `show-${kind.name}` }),
    swatch,
    `${kind.name} (${count(kind.total)})`,
  );
}

async function showFront() {
  const kinds = KINDS.filter(kind => kind.rows.length);
  byId('kinds').append(...(data.hasHistory ? kinds.map(kindSwitch) : []));
  selection.refit();
  scatter.turnTo(selection.visible);
  showDesign();
  await showAll();
  await showWhatIf();
  byId('clear').onclick = () => {
    selection.brushes.clear();
    showSelection();
  };
  byId('export').onclick = exportSelection;
  addEventListener('resize', () => parallel.draw());
}

function showRun(run) {
  showProblem(run);
  showDrivers();
  showFailures();
  return Promise.all([...showObstacles(run), ...showCourse(run)].map(draw => draw()));
}

function whyEmpty(run) {
  if (!run) return 'no row of the table was left';
  return run.evaluations ? 'no evaluation succeeded' : 'nothing was evaluated';
}

function closestMiss(run) {
  const broken = run.constraints
    .map((limit, j) => ({ ...limit, value: constraintColumn(j).values[data.picked] }))
    .filter(({ value, min, max, tolerance }) => value < Number(min) - tolerance || value > Number(max) + tolerance)
    .map(
      ({ name, value, min, max }) =>
        `${name} is ${short(value)}, ${value < Number(min) ? `below ${min}` : `above ${max}`}`,
    );
  const advice = 'Check the limits and bounds, or run for longer.';
  return `No feasible point was found. The closest: ${broken.slice(0, MOST_NAMED).join('; ')}. ${advice}`;
}

function explain(run) {
  const cut = KINDS.filter(kind => kind.rows.length < kind.total);
  const shares = cut.map(kind => `${count(kind.rows.length)} of ${count(kind.total)} ${kind.name} rows`);
  const isInfinite = column => FRONT.rows.some(row => Math.abs(column.values[row]) === Infinity);
  const alerts = [
    run && !run.feasible && data.frontSize && closestMiss(run),
    !data.frontSize && `There is no front to show: ${whyEmpty(run)}.`,
    run?.failures &&
      `${count(run.failures)} of ${count(run.evaluations)} evaluations failed. ` +
        (data.failures?.length ? 'Their causes are listed below.' : `The first was ${run.first_failure}`),
    run?.uncertainty &&
      'The results are noisy. The front shows estimates with standard errors. Other rows are single results, which ' +
        'may look better than the front by luck.',
    cut.length && `This page holds a subset, evenly spaced: ${shares.join(', ')}.`,
    objectives.some(isInfinite) && 'Infinite values are drawn at the ends of their axes.',
  ];
  byId('alerts').append(...alerts.filter(Boolean).map(text => element('p', { className: 'alert' }, text)));
}

document.title = `${data.name} · HpcMopso`;
byId('title').textContent = data.name;
byId('summary').textContent =
  data.run && data.frontSize === data.run.front_size
    ? `${data.run.message.replace(/\.?$/, '.')} ${ENDINGS[data.run.stop_reason] ?? ''}`
    : `${count(data.frontSize)} non-dominated rows of ${count(data.rowsRead)}.`;
byId('front').hidden = !data.kinds;
byId('run').hidden = !data.run;
explain(data.run);
if (data.run?.stop_reason === 'running') followRun();
Promise.all([data.kinds && showFront(), data.run && showRun(data.run)]).then(() => {
  document.body.dataset.ready = 'true';
});
