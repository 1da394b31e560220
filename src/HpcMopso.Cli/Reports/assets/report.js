// Puts the report together and links its views.
'use strict';

const MOST_TABLE_ROWS = 100,
  MOST_TABLE_COLUMNS = 40,
  MOST_COURSE_CHARTS = 9;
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
const ordered = data.run ? [columns[0], ...objectives, ...others.slice(1)] : [...objectives, ...others];
const order = { column: objectives[0], sign: objectives[0]?.sense === 'max' ? -1 : 1 };

function showFolder() {
  const folder = data.folders[selection.chosen];
  const href = `./${folder?.split('/').map(encodeURIComponent).join('/')}/`;
  byId('folder').replaceChildren(...(folder ? ['Its files are in ', element('a', { href }, folder)] : []));
}

function showDesign() {
  showFolder();
  const kind =
    data.run && !data.run.feasible
      ? 'Least-violating point'
      : selection.chosen === data.knee
        ? 'Design at the knee'
        : 'Chosen design';
  byId('design-title').textContent = kind;
  byId('design').replaceChildren(
    element(
      'tbody',
      {},
      ...ordered
        .slice(0, 2000)
        .map(column =>
          element(
            'tr',
            { className: column.sense ? 'objective' : '', title: column.cells[selection.chosen] },
            element('th', {}, column.title),
            element('td', {}, column.show(selection.chosen)),
          ),
        ),
    ),
  );
}

function showRows() {
  const keys = order.column.numeric ? order.column.values : order.column.cells,
    shown = ordered.slice(0, MOST_TABLE_COLUMNS);
  const rows = [...selection.rows]
    .sort((a, b) => order.sign * ((keys[a] > keys[b]) - (keys[a] < keys[b])))
    .slice(0, MOST_TABLE_ROWS);
  const sortBy = column => () => {
    Object.assign(order, { column, sign: order.column === column ? -order.sign : 1 });
    showRows();
  };
  const arrow = column => (column !== order.column ? '' : order.sign > 0 ? ' ▲' : ' ▼');
  byId('rows').replaceChildren(
    element(
      'thead',
      {},
      element(
        'tr',
        {},
        ...shown.map(column => element('th', { onclick: sortBy(column) }, column.title + arrow(column))),
      ),
    ),
    element(
      'tbody',
      {},
      ...rows.map(row =>
        element(
          'tr',
          { className: row === selection.chosen ? 'chosen' : '', onclick: () => choose(row) },
          ...shown.map(column => element('td', {}, column.show(row))),
        ),
      ),
    ),
  );
  byId('rows-note').textContent =
    (rows.length < selection.rows.length ? `The first ${rows.length} of ${count(selection.rows.length)} rows. ` : '') +
    (shown.length < ordered.length ? `The first ${shown.length} columns. ` : '') +
    'Click a heading to sort. The export has every selected row and column.';
}

function choose(row) {
  if (row === undefined || row === selection.chosen) return;
  selection.chosen = row;
  showDesign();
  showRows();
  // Redrawing a 3-D scene from within its own click event would fire the event again.
  setTimeout(() => scatter.draw());
}

function showSelection() {
  selection.update();
  byId('selected').textContent = `${count(selection.rows.length)} of ${count(data.rows)} selected`;
  byId('clear').disabled = selection.brushes.size === 0;
  showRows();
  return scatter.draw();
}

function exportSelection() {
  const address = URL.createObjectURL(new Blob(selection.toCsv(), { type: 'text/csv' }));
  element('a', { href: address, download: 'selection.csv' }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}

function axisMenu(name, optional) {
  const choices = plottable.slice(0, 500);
  const onchange = event => {
    scatter[name] = choices[event.target.value];
    scatter.draw();
  };
  return element(
    'label',
    {},
    `${name} `,
    element(
      'select',
      { id: `axis-${name}`, onchange },
      ...(optional ? [element('option', { value: -1 }, 'none')] : []),
      ...choices.map((column, value) => element('option', { value, selected: column === scatter[name] }, column.name)),
    ),
  );
}

async function showFront() {
  byId('axes').append(
    axisMenu('x'),
    axisMenu('y'),
    ...(hasWebGl ? [axisMenu('z', true)] : []),
    axisMenu('colour', true),
  );
  showDesign();
  await Promise.all([showSelection(), parallel.draw()]);
  const redraw = () => setTimeout(() => Promise.all([showSelection(), parallel.draw()]));
  byId('scatter').on('plotly_click', event => choose(event.points[0].customdata));
  byId('scatter').on('plotly_selected', event => {
    if (!event?.range) return;
    for (const name of ['x', 'y']) selection.brushes.set(scatter[name], [[...event.range[name]].sort((a, b) => a - b)]);
    redraw();
  });
  byId('parallel').on?.('plotly_restyle', () => {
    parallel.readBrushes();
    showSelection();
  });
  byId('clear').onclick = () => {
    selection.brushes.clear();
    redraw();
  };
  byId('export').onclick = exportSelection;
}

function showRun({ history, settings, ...run }) {
  const chart = (title, x, y, more) =>
    smallChart(byId('course'), title, [lineTrace(x, y)], { xaxis: axis('evaluations'), yaxis: axis('', more) });
  const curve = data.convergence,
    fromZero = { rangemode: 'tozero' };
  const charts = [
    ...(curve ? [chart('Share of the final hypervolume', curve.evaluations, curve.share, fromZero)] : []),
    chart('Points on the front', history.evaluations, history.front_size, fromZero),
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
    : 'The share counts the points of the final front that had been found by then, up to the reference point ' +
      `(${curve.reference.map(short).join(', ')})${curve.estimated ? ', and is a Monte Carlo estimate' : ''}.`;
  byId('repeat').hidden = !run.command;
  byId('command').textContent = run.command;
  byId('settings').textContent =
    `HpcMopso ${run.version}. ` +
    Object.entries({ ...settings, seed: run.command?.match(/--seed (\d+)/)?.[1] })
      .filter(([, value]) => value !== null)
      .map(([name, value]) => `${name} = ${value}`)
      .join(', ') +
    (settings.async ? '. The run was asynchronous, so a repeat gives a similar front but not the same one.' : '');
  return Promise.all(charts.map(draw => draw()));
}

function whyEmpty(run) {
  if (!run) return 'no row of the table was left';
  return run.evaluations ? 'no evaluation succeeded' : 'nothing was evaluated';
}

function explain(run) {
  const alerts = [];
  if (run && !run.feasible && data.rows) {
    const broken = run.constraints
      .map(limit => ({ ...limit, value: columns.find(column => column.name === limit.name).values[0] }))
      .filter(({ value, min, max, tolerance }) => value < Number(min) - tolerance || value > Number(max) + tolerance)
      .map(
        ({ name, value, min, max }) =>
          `${name} is ${short(value)}, ${value < Number(min) ? `below ${min}` : `above ${max}`}`,
      );
    const advice = 'Check the limits and bounds, or run for longer.';
    alerts.push(`No feasible point was found. The one shown comes closest: ${broken.join('; ')}. ${advice}`);
  }
  if (!data.rows) alerts.push(`There is no front to show: ${whyEmpty(run)}.`);
  if (run?.failures)
    alerts.push(
      `${count(run.failures)} of ${count(run.evaluations)} evaluations failed. The first was ${run.first_failure}`,
    );
  if (data.rows < data.frontSize)
    alerts.push(
      `This page holds a subset: ${count(data.rows)} evenly spaced rows of the front's ${count(data.frontSize)}.`,
    );
  if (objectives.some(column => column.values.some(value => Math.abs(value) === Infinity)))
    alerts.push('Infinite values are drawn at the ends of their axes.');
  byId('alerts').append(...alerts.map(text => element('p', { className: 'alert' }, text)));
}

document.title = `${data.name} · HpcMopso`;
byId('title').textContent = data.name;
byId('summary').textContent =
  data.run && data.frontSize === data.run.front_size
    ? `${data.run.message.replace(/\.?$/, '.')} ${ENDINGS[data.run.stop_reason] ?? ''}`
    : `${count(data.frontSize)} non-dominated rows of ${count(data.rowsRead)}.`;
byId('front').hidden = !data.rows;
byId('run').hidden = !data.run;
explain(data.run);
if (data.run?.stop_reason === 'running') followRun();
Promise.all([data.rows && showFront(), data.run && showRun(data.run)]).then(() => {
  document.body.dataset.ready = 'true';
});
