// Designs as text: the chosen one, the pinned ones, and the table of the selection.
'use strict';

const MOST_TABLE_ROWS = 100,
  MOST_TABLE_COLUMNS = 40,
  MOST_CARD_ROWS = 2000,
  MOST_PINS = 3;
const order = { column: objectives[0], sign: objectives[0]?.sense === 'max' ? -1 : 1 };
const listed = ordered.filter(column => !column.isError).slice(0, MOST_CARD_ROWS);
const emphasis = i => (listed[i].sense ? 'objective' : '');

function valueCell(column, row) {
  if (column.isInactive(row)) return element('span', { className: 'note' }, 'inactive');
  const error = column.errors?.values[row];
  const doubt = Number.isFinite(error) ? ` ± ${Number(error.toPrecision(2))}` : '';
  return element('span', { title: column.cells[row] }, column.show(row) + doubt);
}

function titleOf(row) {
  if (row === data.baseline) return `Baseline, ${kindOf(row).name}`;
  if (row !== data.picked) return kindOf(row) === FRONT ? 'Chosen design' : `Chosen design, ${kindOf(row).name}`;
  if (data.run && !data.run.feasible) return 'Least-violating point';
  return data.scale.hasKnee ? 'Design at the knee' : 'The most even compromise';
}

function showDesign() {
  const row = selection.chosen;
  const folder = data.folders[row];
  const href = `./${folder?.split('/').map(encodeURIComponent).join('/')}/`;
  byId('design-title').textContent = titleOf(row);
  byId('cause').textContent = data.causes[row] ?? (row === data.picked ? data.scale.warnings.join(' ') : '');
  byId('folder').replaceChildren(...(folder ? ['Its files are in ', element('a', { href }, folder)] : []));
  fillTable(
    'design',
    [],
    listed.map(column => [column.title, valueCell(column, row)]),
    emphasis,
  );
  const isPinned = selection.pins.includes(row);
  Object.assign(byId('pin'), {
    textContent: isPinned ? 'Unpin' : 'Pin',
    disabled: !isPinned && selection.pins.length === MOST_PINS,
    onclick: () => togglePin(row),
  });
}

function togglePin(row) {
  const { pins } = selection;
  selection.pins = pins.includes(row) ? pins.filter(pin => pin !== row) : [...pins, row];
  showPins();
  showDesign();
  scatter.draw();
}

/** Each value after the first design's says how it differs from that one. */
function showPins() {
  const [first] = selection.pins;
  const change = (column, row) => {
    const share = (column.values[row] - column.values[first]) / Math.abs(column.values[first]);
    const text = ` (${share > 0 ? '+' : ''}${Number((100 * share).toPrecision(2))}%)`;
    return Number.isFinite(share) && share !== 0 ? [element('span', { className: 'note' }, text)] : [];
  };
  const isCompared = column => column.numeric && !(data.run && column === columns[0]);
  const cell = (column, row) => [valueCell(column, row), ...(isCompared(column) ? change(column, row) : [])];
  const heading = row => [`${kindOf(row).name} `, element('button', { onclick: () => togglePin(row) }, 'Unpin')];
  const rows = listed.map(column => [column.title, ...selection.pins.map(row => cell(column, row))]);
  byId('pinned').hidden = !selection.pins.length;
  fillTable('pins', ['', ...selection.pins.map(heading)], rows, emphasis);
}

/** Rows with no value come last. */
function sortedRows() {
  const keys = order.column.numeric ? order.column.values : order.column.cells;
  const lacks = row => Number.isNaN(keys[row]);
  const compare = (a, b) => lacks(a) - lacks(b) || order.sign * ((keys[a] > keys[b]) - (keys[a] < keys[b]));
  return [...selection.rows].sort(compare).slice(0, MOST_TABLE_ROWS);
}

function showRows() {
  const shown = ordered.slice(0, MOST_TABLE_COLUMNS);
  const rows = sortedRows();
  const isMixed = KINDS.some(kind => kind !== FRONT && kind.shown);
  const sortBy = column => () => {
    Object.assign(order, { column, sign: order.column === column ? -order.sign : 1 });
    showRows();
  };
  const arrow = column => (column !== order.column ? '' : order.sign > 0 ? ' ▲' : ' ▼');
  const heading = column => element('th', { onclick: sortBy(column) }, column.title + arrow(column));
  const line = row => {
    const texts = [...(isMixed ? [kindOf(row).name] : []), ...shown.map(column => column.show(row))];
    const properties = { className: row === selection.chosen ? 'chosen' : '', onclick: () => choose(row) };
    return element('tr', properties, ...texts.map(text => element('td', {}, text)));
  };
  byId('rows').replaceChildren(
    element('thead', {}, element('tr', {}, ...(isMixed ? [element('th', {})] : []), ...shown.map(heading))),
    element('tbody', {}, ...rows.map(line)),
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
  parallel.draw();
  // Redrawing a 3-D scene from within its own click event would fire the event again.
  setTimeout(() => scatter.draw());
  setTimeout(showWhatIf);
}

function exportSelection() {
  const address = URL.createObjectURL(new Blob(selection.toCsv(), { type: 'text/csv' }));
  element('a', { href: address, download: 'selection.csv' }).click();
  setTimeout(() => URL.revokeObjectURL(address), 60000);
}
