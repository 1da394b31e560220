// The table's columns. None of this changes while the page is open.
'use strict';

const MOST_LABELS = 24,
  LONGEST_AS_TYPED = 8;
const GAP = /^\s*(|-+|\?|nan?|#?n\/a|null|none|#[a-z/0]+[!?])\s*$/i;

const sources = data.sources;

/** The summary of the page's one run. A page of a table or of several runs has none. */
const run = sources.length === 1 ? sources[0].run : null;
const FIRST_OF_GROUP = new Map(data.columns.map(({ variable }) => [variable?.of, variable]).reverse());

/** Its `values` are its numbers, or the places of its `labels`. A column of free text has neither. */
class Column {
  constructor({ key, name, role, sense, variable, cells }, index) {
    Object.assign(this, { key, name, role, sense, variable, cells, index });
    this.title = sense ? `${name} (${sense})` : name;
    // The first column of a variable has what holds for all of them.
    this.group = variable?.of ? FIRST_OF_GROUP.get(variable.of) : variable;
    const numbers = Float64Array.from(cells, toNumber);
    const isText = Boolean(variable?.choices) || ['run', 'message'].includes(role);
    const areNumbers = () =>
      numbers.some(value => !Number.isNaN(value)) &&
      cells.every((cell, row) => !Number.isNaN(numbers[row]) || GAP.test(cell));
    this.numeric = Boolean(sense) || (!isText && (Boolean(variable) || areNumbers()));
    if (this.numeric) this.values = numbers;
    else if (role !== 'message') this.takeLabels();
  }

  takeLabels() {
    const found = [...new Set(this.cells)].filter(cell => cell !== '');
    const labels = [...new Set([...(this.variable?.choices ?? []), ...(this.role ? found : found.sort())])];
    if (labels.length > MOST_LABELS && !this.variable) return;
    const places = new Map(labels.map((label, place) => [label, place]));
    this.labels = labels;
    this.values = Float64Array.from(this.cells, cell => places.get(cell) ?? NaN);
  }

  get distinct() {
    return (this.sorted ??= this.values
      .filter(Number.isFinite)
      .sort()
      .filter((value, i, all) => value !== all[i - 1]));
  }

  isInactive = row => Boolean(this.group?.when) && this.cells[row] === '';

  /** A short cell is as it was typed. Another has the digits that tell it from every other row's. */
  show(row) {
    const [cell, value] = [this.cells[row], this.values?.[row]];
    if (!this.numeric || !Number.isFinite(value) || cell.length <= LONGEST_AS_TYPED || /^\d+$/.test(cell)) return cell;
    const all = this.distinct;
    let [low, high] = [0, all.length - 1];
    while (low < high) {
      const middle = (low + high) >> 1;
      [low, high] = all[middle] < value ? [middle + 1, high] : [low, middle];
    }
    const gap = Math.min(value - (all[low - 1] ?? -Infinity), (all[low + 1] ?? Infinity) - value);
    return spell(value, Math.max(USUAL_DIGITS, digitsFor(value, gap)));
  }
}

const columns = data.columns.map((column, index) => new Column(column, index));
const byKey = new Map(columns.map(column => [column.key, column]));
const withRole = role => columns.find(column => column.role === role);
for (const { key, errors } of data.columns) byKey.get(key).errors = byKey.get(errors);

const objectives = data.objectives.map(key => byKey.get(key));
const idColumn = withRole('id');
const leading = [withRole('run'), idColumn, ...objectives].filter(Boolean);

/** As tables list them. */
const ordered = [...new Set([...leading, ...columns])].filter(column => column.role !== 'error');
const plottable = [...new Set([...objectives, ...columns])].filter(column => column.values && column !== idColumn);
