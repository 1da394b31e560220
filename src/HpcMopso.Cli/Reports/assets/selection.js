// The table, and which of its rows are selected. Brushes always apply to every row, however few are drawn.
'use strict';

const MOST_LABELS = 24;

function toNumber(cell) {
  const text = cell.trim();
  return text === '' ? NaN : text === 'inf' ? Infinity : text === '-inf' ? -Infinity : Number(text);
}

/** A column's `values` are its numbers, or the places of its few `labels`; other text columns have none. */
function describe(column) {
  const isChoice = data.run?.variables.some(variable => variable.name === column.name && variable.kind === 'choice');
  const numbers = Float64Array.from(column.cells, toNumber);
  column.numeric = Boolean(column.sense) || (!isChoice && !numbers.some(Number.isNaN));
  if (column.numeric) {
    column.values = numbers;
  } else if (new Set(column.cells).size <= MOST_LABELS) {
    column.labels = [...new Set(column.cells)].sort();
    column.values = Float64Array.from(column.cells, cell => column.labels.indexOf(cell));
  }
  const finite = column.values?.filter(Number.isFinite) ?? [];
  column.least = finite.length ? finite.reduce((a, b) => Math.min(a, b)) : 0;
  column.most = finite.length ? finite.reduce((a, b) => Math.max(a, b)) : 0;
  column.title = column.sense ? `${column.name} (${column.sense})` : column.name;
  // Infinite values are drawn, and brushed, at the ends of the axis.
  column.at = row => Math.min(Math.max(column.values[row], column.least), column.most);
  column.show = row => (column.numeric ? short(column.values[row]) : column.cells[row]);
  return column;
}

const columns = data.columns.map(describe);
const objectives = data.objectives.map(index => columns[index]);
const others = columns.filter(column => !column.sense);
const plottable = [...objectives, ...others.filter(column => column.values && !(data.run && column === columns[0]))];
const allRows = Array.from({ length: data.rows }, (_, row) => row);

const selection = {
  brushes: new Map(),
  rows: allRows,
  chosen: data.knee,

  update() {
    this.rows = [...this.brushes].reduce(
      (rows, [column, ranges]) =>
        rows.filter(row => ranges.some(([low, high]) => column.at(row) >= low && column.at(row) <= high)),
      allRows,
    );
  },

  toCsv() {
    const asText = cell => (/^ *[=+\-@\t\r]/.test(cell) && Number.isNaN(toNumber(cell)) ? `'${cell}` : cell);
    const line = cells =>
      cells
        .map(asText)
        .map(cell => (/[",;\t\r\n]/.test(cell) ? `"${cell.replace(/"/g, '""')}"` : cell))
        .join(',') + '\n';
    return [
      line(columns.map(column => column.name)),
      ...this.rows.map(row => line(columns.map(column => column.cells[row]))),
    ];
  },
};
