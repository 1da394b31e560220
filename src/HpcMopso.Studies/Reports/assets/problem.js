// The problem for someone who was not there, with the library's findings on its bounds and limits.
'use strict';

const MOST_LISTED = 500;

function valuesText({ variable, group, key }) {
  if (variable.table) return `one of ${count(variable.choices.length)} rows`;
  if (variable.choices) return someOf(variable.choices);
  if (group.size) {
    const [least, most] = group.size;
    return `1 if chosen; ${least === most ? least : `${least} to ${most}`} of ${variable.of} are`;
  }
  const [min, max] = [variable.min, variable.max].map(bound => spell(bound, ALL_DIGITS));
  const details = [
    variable.kind === 'integer' && 'whole',
    variable.step && `in steps of ${variable.step}`,
    FIRST_STATE.log.includes(key) && 'log scale',
  ];
  return [min === max ? `= ${min}` : `${min} to ${max}`, ...details].filter(Boolean).join(', ');
}

function rangeText(column) {
  const conditions = (column.group.when ?? []).map(({ parent, values }) => `${parent} is ${someOf(values)}`);
  return valuesText(column) + (conditions.length ? `, when ${conditions.join(' and ')}` : '');
}

function variableRow(column, k) {
  const { on_front = '', flags = [] } = data.findings?.variables[k] ?? {};
  return [wrappable(column.name), rangeText(column), [on_front, flags.map(text => [' ', flag(text)])]];
}

const limitFindingRow = ({ name, limit, broken_by, active, on_front }) => [
  wrappable(name),
  limit,
  broken_by,
  active ? flag(on_front) : on_front,
];

function showProblem() {
  const variables = columns.filter(column => column.variable).slice(0, MOST_LISTED);
  const { limits = [], holds = [], rejected_by } = data.findings ?? {};
  setText('aims', sentences(run.objectives.map(({ name, sense }) => `${sense.replace(/^m/, 'M')} ${name}.`)));
  fillTable('variables', ['Variable', 'Allowed', "On the run's front"], variables.map(variableRow));
  fillTable('constraints', ['Constraint', 'Limit', 'Broken by', "On the run's front"], limits.map(limitFindingRow));
  byId('constraints').parentNode.hidden = !limits.length;
  setText(
    'problem-note',
    sentences(
      holds.length > 0 && 'Relaxing a flagged bound or limit may give better designs.',
      rejected_by && `${counted(run.rejected, 'point')} were rejected by ${rejected_by}, at no cost.`,
      variables.length < run.variables.length && `The first ${MOST_LISTED} variables are listed.`,
    ),
  );
}

/** Returns the functions that draw its charts. */
function showObstacles() {
  const { obstacles = [], limits = [] } = data.findings ?? {};
  byId('obstacles').hidden = !obstacles.length;
  setText('obstacle', sentences(obstacles));
  function chart({ name, limit, least_violation: { evaluations, least } }) {
    const trace = lineTrace(evaluations, least, themed('blue'), { shape: 'hv' });
    const title = `Least violation of ${name} ${limit}`;
    return lineChart(byId('violations'), title, [trace], 'evaluations', { y: { rangemode: 'tozero' } });
  }
  return obstacles.length ? limits.filter(limit => limit.least_violation).map(chart) : [];
}
