// The problem for someone who was not there: what holds the front in, what drives it, and what went wrong.
'use strict';

// A variable is on a bound within this share of its range, and a constraint is active within this share of its scale.
const NEAR_BOUND = 0.005,
  NEAR_LIMIT = 0.02;
// Either is flagged from this share of the front on.
const FLAGGED_SHARE = 0.1;
const MOST_LISTED = 500,
  MOST_NAMED = 12;

const flag = text => element('span', { className: 'flag' }, text);
const shareOfFront = test => FRONT.rows.filter(test).length / FRONT.rows.length;
const someOf = names => names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', …' : '');
const constraintColumn = j => columns[1 + data.run.variables.length + data.run.objectives.length + j];

function limitsText({ min, max }) {
  const [low, high] = [min, max].map(Number);
  if (low === high) return `= ${short(low)}`;
  if (Number.isFinite(low)) return Number.isFinite(high) ? `${short(low)} to ${short(high)}` : `≥ ${short(low)}`;
  return Number.isFinite(high) ? `≤ ${short(high)}` : 'only recorded';
}

function valuesText({ variable, group, wantsLog }) {
  if (variable.table) return `one of ${count(variable.choices.length)} rows`;
  if (variable.choices) return someOf(variable.choices);
  if (group.size) {
    const [least, most] = group.size;
    return `1 if chosen; ${least === most ? least : `${least} to ${most}`} of ${variable.of} are`;
  }
  const details = [
    variable.kind === 'integer' && 'whole',
    variable.step && `in steps of ${variable.step}`,
    wantsLog && 'log scale',
  ];
  return [limitsText(variable), ...details].filter(Boolean).join(', ');
}

function rangeText(column) {
  const conditions = (column.group.when ?? []).map(({ parent, values }) => `${parent} is ${someOf(values)}`);
  return valuesText(column) + (conditions.length ? `, when ${conditions.join(' and ')}` : '');
}

function onFront(column) {
  const { variable } = column;
  const active = FRONT.rows.filter(row => !column.isInactive(row));
  if (!FRONT.rows.length || variable.kind === 'permutation') return '';
  if (!active.length) return 'never active';
  const share = active.length < FRONT.rows.length ? [`; active on ${percent(active.length / FRONT.rows.length)}`] : [];
  return [...whereActive(column, active), ...share];
}

function whereActive({ variable, values, cells }, rows) {
  if (variable.kind === 'subset') return [`chosen on ${percent(shareOfFront(row => values[row] === 1))}`];
  if (variable.choices) return [someOf([...new Set(rows.map(row => cells[row]))])];
  if (variable.min === variable.max) return [];
  const scaled = variable.kind === 'log' || variable.log ? Math.log : value => value;
  const near = NEAR_BOUND * (scaled(variable.max) - scaled(variable.min));
  const top = variable.step
    ? variable.min + variable.step * Math.floor((variable.max - variable.min) / variable.step + 1e-9)
    : variable.max;
  const flags = Object.entries({ lower: variable.min, upper: top })
    .map(([side, bound]) => [side, shareOfFront(row => Math.abs(scaled(values[row]) - scaled(bound)) <= near)])
    .filter(([, share]) => share >= FLAGGED_SHARE)
    .flatMap(([side, share]) => [' ', flag(`${percent(share)} on its ${side} bound`)]);
  const own = rows.map(row => values[row]);
  return [
    limitsText({ min: own.reduce((a, b) => Math.min(a, b)), max: own.reduce((a, b) => Math.max(a, b)) }),
    ...flags,
  ];
}

/** A limit's scale is the smaller of its own size and the spread of the values. */
function activity(limits, valueOf, spread) {
  const [low, high] = [limits.min, limits.max].map(Number);
  if (!FRONT.rows.length || low === high) return '';
  const isNear = (row, limit) =>
    Math.abs(valueOf(row) - limit) <=
    NEAR_LIMIT * Math.min(Math.abs(limit) || Infinity, spread || 0) + (limits.tolerance ?? 0);
  const share = shareOfFront(row => [low, high].filter(Number.isFinite).some(limit => isNear(row, limit)));
  if (share >= FLAGGED_SHARE) return flag(`active on ${percent(share)}`);
  return share > 0 ? 'active on a few' : 'not active';
}

function constraintRow({ constraint, known, broken, spread }) {
  const limits = data.run.constraints[constraint];
  const active = activity(limits, row => constraintColumn(constraint).values[row], spread);
  return [limits.name, limitsText(limits), data.hasHistory ? `${count(broken)} of ${count(known)}` : '', active];
}

function linearRow(limits) {
  const terms = limits.coefficients.map((factor, k) => [factor, columns[1 + k]]).filter(([factor]) => factor !== 0);
  const termText = ([factor, { name }]) =>
    `${factor < 0 ? '−' : '+'} ${Math.abs(factor) === 1 ? '' : `${short(Math.abs(factor))} `}${name}`;
  const name =
    terms.slice(0, MOST_NAMED).map(termText).join(' ').replace(/^\+ /, '') + (terms.length > MOST_NAMED ? ' …' : '');
  const span = terms.reduce((sum, [factor, { variable }]) => sum + Math.abs(factor) * (variable.max - variable.min), 0);
  const counted = (column, row) => (column.isInactive(row) ? column.variable.default : column.values[row]);
  const applies = row => terms.some(([, column]) => counted(column, row) !== undefined);
  const valueOf = row =>
    applies(row) ? terms.reduce((sum, [factor, column]) => sum + factor * (counted(column, row) ?? 0), 0) : NaN;
  return [name, limitsText(limits), 'never tried', activity(limits, valueOf, span / 2)];
}

function showProblem(run) {
  byId('aims').textContent =
    `${run.objectives.map(({ name, sense }) => `${sense.replace(/^m/, 'M')} ${name}`).join('. ')}.`;
  const variables = columns.filter(column => column.variable).slice(0, MOST_LISTED);
  fillTable(
    'variables',
    ['Variable', 'Allowed', 'On the front'],
    variables.map(column => [column.name, rangeText(column), onFront(column)]),
  );
  const records = data.limits ?? run.constraints.slice(0, MOST_LISTED).map((_, constraint) => ({ constraint }));
  const rows = [...records.map(constraintRow), ...(run.linear ?? []).slice(0, MOST_LISTED).map(linearRow)];
  byId('constraints').parentNode.hidden = !rows.length;
  fillTable('constraints', ['Constraint', 'Limit', 'Broken by', 'On the front'], rows);
  byId('problem-note').textContent = [
    byId('run').querySelector('.flag') &&
      'A flagged bound or limit holds part of the front in, so relaxing it may give better designs.',
    run.rejected && `${count(run.rejected)} more points were rejected by cheap checks, and are not recorded.`,
    variables.length < run.variables.length && `The first ${MOST_LISTED} variables are listed.`,
  ]
    .filter(Boolean)
    .join(' ');
}

function obstacleText(run) {
  const named = records => someOf(records.map(({ constraint }) => run.constraints[constraint].name));
  const broken = data.limits.filter(record => record.broken);
  const never = broken.filter(record => record.broken === record.known);
  if (never.length) return `No evaluation has met the limit on ${named(never)}.`;
  const [nearest] = [...broken].sort((a, b) => b.alone - a.alone);
  const relief = nearest.alone
    ? ` ${count(nearest.alone)} evaluations break only the limit on ${named([nearest])}.`
    : '';
  return `Each limit has been met, but never all at once. Most often broken is ${named([broken[0]])}.${relief}`;
}

function showObstacles(run) {
  const curves = (data.limits ?? []).filter(record => record.curve);
  if (run.feasible || !data.hasHistory || !curves.length) return [];
  byId('obstacles').hidden = false;
  byId('obstacle').textContent = obstacleText(run);
  const chart = ({ constraint, curve }) => {
    const limits = run.constraints[constraint];
    const trace = {
      x: curve.evaluations,
      y: curve.least,
      mode: 'lines',
      line: { color: BLUE, width: 1.5, shape: 'hv' },
    };
    const layout = { xaxis: axis('evaluations'), yaxis: axis('', { rangemode: 'tozero' }) };
    return smallChart(byId('violations'), `Least violation of ${limits.name} ${limitsText(limits)}`, [trace], layout);
  };
  return curves.map(chart);
}

function trustIn({ skill, points, modelled, damped, entangled }) {
  const isAmple = points >= 5 * data.run.variables.length && !damped && !entangled.length;
  const plainVerdict = skill >= 0.2 ? 'A rough guide' : 'Do not rely on it';
  if (!modelled) return `${plainVerdict}: the strongest variable alone explains ${percent(skill)}.`;
  const verdict =
    skill < 0.5 || points < 10
      ? 'Do not rely on it'
      : skill >= 0.85 && isAmple && data.hasHistory
        ? 'Trustworthy'
        : 'A rough guide';
  return `${verdict}: the model explains ${percent(skill)} of the variation in points left out.`;
}

function caveatsOn({ more, moreShare, damped, entangled }) {
  return [
    more && `${count(more)} more ${more > 1 ? 'variables have' : 'variable has'} ${percent(moreShare)}.`,
    damped && `${count(damped)} extreme values were damped, so whatever causes them matters more than is shown.`,
    ...entangled.map(set => `The data cannot tell apart the effects of ${someOf(set)}, which move together.`),
  ].filter(Boolean);
}

function showDrivers() {
  if (!data.drivers?.length) return;
  const bar = (name, share) =>
    element(
      'div',
      { className: 'share' },
      name,
      element('span', {}, element('i', { style: `width: ${100 * share}%` })),
      element('b', {}, percent(share)),
    );
  const panel = driver => {
    const bars = driver.names.map((name, i) => [name, driver.shares[i]]).filter(([, share]) => share >= 0.005);
    const note = bars.length ? [trustIn(driver), ...caveatsOn(driver)].join(' ') : 'No variable was seen to change it.';
    return element(
      'div',
      {},
      element('h3', {}, driver.objective),
      ...bars.map(([name, share]) => bar(name, share)),
      element('p', { className: 'note' }, note),
    );
  };
  const [{ modelled, points }] = data.drivers;
  byId('influence').hidden = false;
  byId('drivers').append(...data.drivers.map(panel));
  byId('drivers-note').textContent =
    (modelled
      ? `Shares of the total effects in a Gaussian-process model of ${count(points)} evaluations. `
      : `Shares of what each variable explains alone, over ${count(points)} evaluations. ` +
        'This misses how they act together. ') +
    (data.hasHistory
      ? 'They hold for the region that the run has tried.'
      : 'Only the front was recorded, so they show what moves along it.');
}

function showFailures() {
  byId('failed').hidden = !data.failures?.length;
  const rows = (data.failures ?? []).map(cause => [
    count(cause.count),
    `Evaluation ${cause.last_id}: ${cause.message}`,
  ]);
  const rest = FAILED.total - (data.failures ?? []).reduce((sum, cause) => sum + cause.count, 0);
  fillTable('failures', ['Count', 'The last of them'], rest > 0 ? [...rows, [count(rest), 'Other causes']] : rows);
}
