// Puts the report together. Every view is drawn from the state, by `render`.
'use strict';

// The charts of one design are slow to draw, so they wait until the user has paused this long.
const SETTLING = 250;
const ENDINGS = {
  evaluations: 'The budget is spent.',
  time: 'The time limit passed.',
  stalled: 'The front had stopped advancing.',
  interrupted: 'The run was interrupted.',
  error: 'An error stopped the run.',
  all_failed: 'The run gave up.',
  outage: 'The solver stopped working.',
  killed: 'The run was killed, and can be resumed.',
};

const accountOf = source => sentences(source.account, ENDINGS[source.run?.stop_reason]);
const showDesignCharts = () => Promise.all([showCurves(), showWhatIf()]);
let settling;

function render() {
  if (!data.kinds) return;
  showMenus();
  showLimits();
  showLegend();
  showCard();
  showPins();
  showTable();
  showParallel();
  scatter.draw();
  setText('strangers', strangers.length ? `The address names what this page lacks: ${someOf(strangers)}.` : '');
  clearTimeout(settling);
  if (!isDragging) settling = setTimeout(showDesignCharts, SETTLING);
}

function alertsOn({ name, run: own, outage, frontSize, where }) {
  const isOut = outage && ['running', 'outage', 'time', 'error'].includes(own.stop_reason);
  const lack = where.length ? `no design meets ${where.join(' and ')}` : own ? 'the run has none' : 'no row was left';
  const alerts = [
    isOut && `The solver does not work: ${outage}`,
    !frontSize && `There is no front to show: ${lack}.`,
    own?.failures > 0 &&
      `${count(own.failures)} of ${counted(own.evaluations, 'evaluation')} failed. ` +
        (data.findings?.failure_causes.length
          ? 'Their causes are listed below.'
          : `The first was ${own.first_failure}`),
    own?.uncertainty && 'The results are noisy, so the front shows estimates with standard errors.',
  ];
  return alerts.filter(Boolean).map(text => (sources.length > 1 ? `${name}: ${text}` : text));
}

function showAlerts() {
  const sampled = KINDS.filter(kind => kind.rows.length < kind.total);
  const shares = sampled.map(kind => `${count(kind.rows.length)} of ${count(kind.total)} ${kind.name} rows`);
  const isInfinite = column => FRONT.rows.some(row => Math.abs(column.values[row]) === Infinity);
  const alerts = [
    ...sources.flatMap(alertsOn),
    sampled.length > 0 && `This page and its exports hold a subset, evenly spaced: ${shares.join(', ')}.`,
    objectives.some(isInfinite) && 'Infinite values are drawn at the ends of their axes.',
  ];
  refill(
    'alerts',
    alerts.filter(Boolean).map(text => element('p', { className: 'alert' }, text)),
  );
}

/** Returns the functions that draw their charts. */
function showRunSections() {
  byId('run').hidden = !run;
  if (!run) return sources.length > 1 ? showRuns() : [];
  showProblem();
  showDrivers();
  showFailures();
  showRepeat();
  return [...showObstacles(), ...showCourse()];
}

async function start() {
  const title = sources.length > 1 ? someOf(sources.map(source => source.name)) : sources[0].title;
  pristine = document.documentElement.cloneNode(true);
  document.title = `${title} · HpcMopso`;
  setText('title', title);
  setText('summary', sources.length > 1 ? '' : accountOf(sources[0]));
  byId('front').hidden = !data.kinds;
  showAlerts();
  const charts = showRunSections();
  if (sources.some(source => source.run?.stop_reason === 'running')) followRun();
  for (const prepare of [prepareLimits, prepareMenus, prepareScatter, prepareCard, prepareTable]) prepare();
  prepareExports();
  prepareCurves();
  readAddress();
  render();
  addEventListener('hashchange', () => (readAddress(), render()));
  addEventListener('resize', render);
  darkTheme.addEventListener('change', render);
  document.body.dataset.usable = 'true';
  returnToPlace();
  await drawInTurn([...(data.kinds ? [showDesignCharts] : []), ...charts]);
  returnToPlace();
  history.replaceState(null, '');
  document.body.dataset.ready = 'true';
}

start();
