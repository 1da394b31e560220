// What the model expects of the chosen design, as one of its variables changes at a time.
'use strict';

const SLICE_WIDTH = 170,
  SLICE_HEIGHT = 130;
const BAND = '#5b8fd638';

/** The page has slices for only some designs, so another is stood in for by the one with the nearest objectives. */
function slicedRow(row) {
  if (data.whatIf.designs[row]) return row;
  const gap = (other, column, d) =>
    (column.values[other] - column.values[row]) / (data.scale.worst[d] - data.scale.best[d] || 1) || 0;
  const distance = other => Math.hypot(...objectives.map((column, d) => gap(other, column, d)));
  return Object.keys(data.whatIf.designs)
    .map(Number)
    .reduce((a, b) => (distance(b) < distance(a) ? b : a));
}

function sliceTraces(slice, column, output) {
  const labels = column.variable.choices;
  const x = labels ? slice.x.map(label => plain(labels[label])) : slice.x;
  const [y, errors] = [slice.values[output], slice.errors[output]];
  const edge = sign => y.map((value, i) => (value === null ? null : value + sign * 2 * errors[i]));
  const isOutside = i => slice.outside[i] === '1';
  const hovertemplate = '%{x}: %{y:.5~g} ± %{customdata}<extra></extra>';
  const marker = {
    color: x.map((_, i) => themed(i === slice.own ? 'chosen' : isOutside(i) ? 'grey' : 'blue')),
    symbol: x.map((_, i) => (isOutside(i) ? 'circle-open' : 'circle')),
    size: x.map((_, i) => (i === slice.own ? 9 : labels || isOutside(i) ? 6 : 3)),
  };
  const means = { x, y, customdata: errors, hovertemplate, marker };
  if (labels) {
    const error_y = { array: errors.map(error => 2 * error), color: themed('blue'), thickness: 1 };
    return [{ ...means, mode: 'markers', error_y }];
  }
  const band = { x, mode: 'lines', line: { width: 0 }, hoverinfo: 'skip' };
  return [
    { ...band, y: edge(-1) },
    { ...band, y: edge(1), fill: 'tonexty', fillcolor: BAND },
    { ...means, mode: 'lines+markers', line: { color: themed('blue'), width: 1.5 } },
  ];
}

function limitLines(name, yref) {
  const limits = run.constraints.find(constraint => constraint.name === name);
  const line = { color: themed('red'), width: 1, dash: 'dash' };
  return [limits?.min, limits?.max]
    .map(Number)
    .filter(Number.isFinite)
    .map(y => ({ type: 'line', xref: 'paper', x0: 0, x1: 1, yref, y0: y, y1: y, line }));
}

/** A row of charts for each output, and a column for each variable. */
function drawSlices(slices) {
  const { outputs } = data.whatIf;
  const suffix = i => (i ? i + 1 : '');
  const traces = outputs.flatMap((_, j) =>
    slices.flatMap(({ slice, column }, i) =>
      sliceTraces(slice, column, j).map(trace => ({ ...trace, xaxis: `x${suffix(i)}`, yaxis: `y${suffix(j)}` })),
    ),
  );
  const typeOf = column =>
    column.variable.choices ? 'category' : FIRST_STATE.log.includes(column.key) ? 'log' : 'linear';
  const layout = {
    grid: { rows: outputs.length, columns: slices.length, pattern: 'coupled', xgap: 0.12, ygap: 0.15 },
    width: Math.max(byId('slices').parentNode.clientWidth, 90 + SLICE_WIDTH * slices.length),
    height: 70 + SLICE_HEIGHT * outputs.length,
    margin: { l: 70, r: 12, t: 8, b: 50 },
    hovermode: 'closest',
    shapes: outputs.flatMap(({ name }, j) => limitLines(name, `y${suffix(j)}`)),
  };
  for (const [i, { column, slice }] of slices.entries()) {
    const type = typeOf(column);
    layout[`xaxis${suffix(i)}`] =
      type === 'category' ? axis(column.name, { type }) : numberAxis(column.name, slice.x, { type });
  }
  for (const [j, { name }] of outputs.entries()) {
    const drawn = traces.filter(trace => trace.yaxis === `y${suffix(j)}`).flatMap(trace => trace.y);
    layout[`yaxis${suffix(j)}`] = numberAxis(name, [...drawn, ...limitLines(name).map(line => line.y0)]);
  }
  return plot('slices', traces, layout, { responsive: false });
}

function whatIfNote(row, slices) {
  const { outputs, rows } = data.whatIf;
  const poor = outputs.filter(output => output.skill < 0.5).map(output => output.name);
  const shown = new Set(slices.map(({ column }) => column));
  const isLeftOut = column => column.variable && !shown.has(column) && !column.isInactive(row);
  const leftOut = new Set(columns.filter(isLeftOut).map(column => column.variable.of ?? column.name));
  return sentences(
    `From a model of ${count(rows)} designs. Bands are two standard errors wide on each side, dashed lines are ` +
      'limits, and open circles lie outside the data.',
    poor.length && `Do not rely on ${someOf(poor)}: the model explains less than half of the variation.`,
    leftOut.size && `Not varied: ${someOf([...leftOut])}.`,
    'The command hpcmopso predict takes any other design, and has every output.',
  );
}

const showWhatIf = memo(
  () => [view.chosen(), darkTheme.matches],
  () => {
    byId('what-if').hidden = !data.whatIf || view.chosen() === undefined;
    if (byId('what-if').hidden) return undefined;
    const row = slicedRow(view.chosen());
    const slices = data.whatIf.designs[row]
      .map((slice, i) => ({ slice, column: columns[1 + data.whatIf.variables[i]] }))
      .filter(({ slice }) => slice);
    const standIn = row !== view.chosen() && [' ', flag('not the chosen one, which has no such charts')];
    byId('what-if').hidden = !slices.length;
    refill('what-if-design', `Design ${idColumn.cells[row]}`, standIn);
    setText('what-if-note', whatIfNote(row, slices));
    return slices.length ? drawSlices(slices) : undefined;
  },
);
