// The table of the selected designs.
'use strict';

const MOST_TABLE_COLUMNS = 40;
// A drag must be followed closely, so meanwhile only the rows that are in view are made.
const ROWS_IN_A_DRAG = 20;
const TABLE_COLUMNS = ordered.slice(0, MOST_TABLE_COLUMNS);

/** 1 if it ascends. An objective has its best first, unless that is reversed. */
const sortSign = () => ((byKey.get(state.sort).sense === 'max') !== state.reverse ? -1 : 1);

/** All rows. Those with no value come last. */
const sortedRows = memo(
  () => [state.sort, state.reverse],
  () => {
    const column = byKey.get(state.sort);
    const [keys, sign] = [column.values ?? column.cells, sortSign()];
    const lacks = row => Number.isNaN(keys[row]) || keys[row] === '';
    const compare = (a, b) => lacks(a) - lacks(b) || sign * ((keys[a] > keys[b]) - (keys[a] < keys[b]));
    return Array.from(data.kinds, (_, row) => row).sort(compare);
  },
);

const tableRows = memo(
  () => [limitsAsData(), state.sort, state.reverse, state.rows, isDragging],
  () => {
    const mask = view.mask();
    return sortedRows()
      .filter(row => mask[row])
      .slice(0, isDragging ? ROWS_IN_A_DRAG : Math.max(1, state.rows));
  },
);

function headingOf(column) {
  const isSorted = column.key === state.sort;
  const sort = () => update({ sort: column.key, reverse: isSorted && !state.reverse });
  const [order, arrow] = sortSign() > 0 ? ['ascending', ' ▲'] : ['descending', ' ▼'];
  const text = [wrappable(column.title), isSorted && element('span', { 'aria-hidden': true }, arrow)];
  const properties = { scope: 'col', ...(isSorted && { 'aria-sort': order }) };
  return element('th', properties, button(text, sort, { id: `sort-${column.index}` }));
}

function tableLine(row, isMixed) {
  function cell(column) {
    const gain = gainOverBaseline(column, row);
    const value = column.errors || column.isInactive(row) ? valueOf(column, row) : column.show(row);
    return element('td', column.role === 'message' ? { className: 'message' } : {}, value, gain && note(` (${gain})`));
  }
  const properties = { id: `row-${row}`, tabIndex: -1, onclick: () => choose(row) };
  return element('tr', properties, isMixed && element('td', {}, kindOf(row).name), TABLE_COLUMNS.map(cell));
}

const fillRows = memo(
  () => [tableRows(), state.sort, state.reverse, state.show],
  () => {
    const isMixed = shownKinds().some(kind => kind !== FRONT);
    const kindHeading = isMixed && element('th', { scope: 'col' }, 'kind');
    const lines = tableRows().map(row => tableLine(row, isMixed));
    const head = element('thead', {}, element('tr', {}, kindHeading, TABLE_COLUMNS.map(headingOf)));
    refill('rows', head, element('tbody', {}, lines));
  },
);

function showTable() {
  const [rows, chosen, selected] = [tableRows(), view.chosen(), view.selected().length];
  fillRows();
  // The Tab key stops at one row, and the arrow keys go on from there.
  const stop = rows.includes(chosen) ? chosen : rows[0];
  for (const row of rows) {
    const line = byId(`row-${row}`);
    line.tabIndex = row === stop ? 0 : -1;
    if (row === chosen) line.setAttribute('aria-current', true);
    else line.removeAttribute('aria-current');
  }
  byId('more-rows').hidden = rows.length === selected;
  setText(
    'rows-note',
    sentences(
      rows.length < selected && `The first ${count(rows.length)} of ${count(selected)} rows.`,
      TABLE_COLUMNS.length < ordered.length && `The first ${TABLE_COLUMNS.length} columns.`,
      data.baseline >= 0 && 'Gains are over the baseline.',
      'An export has every selected row, column and digit.',
    ),
  );
}

function stepInTable(event) {
  const rows = tableRows();
  const place = rows.findIndex(row => event.target.id === `row-${row}`);
  const next = { ArrowDown: place + 1, ArrowUp: place - 1, Home: 0, End: rows.length - 1, Enter: place, ' ': place };
  const row = rows[next[event.key]];
  if (place < 0 || row === undefined) return;
  event.preventDefault();
  choose(row);
  byId(`row-${row}`).focus();
}

function prepareTable() {
  byId('rows').onkeydown = stepInTable;
  byId('more-rows').onclick = () => update({ rows: state.rows + ROWS_AT_A_TIME });
}
