// The table, and which of its rows are shown and selected. Brushes apply to every row, however few are drawn.
'use strict';

const MOST_LABELS = 24;
// An objective's value is a penalty if it lies this many of the front's ranges from the best, and few others do.
const PENALTY_RANGES = 50;
const KINDS = [
  { name: 'front', colour: BLUE, symbol: 'circle' },
  { name: 'dominated', colour: '#8d99a8', symbol: 'circle' },
  { name: 'infeasible', colour: '#a2559c', symbol: 'triangle-up-open' },
  { name: 'failed', colour: '#d22f27', symbol: 'x' },
].map((kind, index) => ({ ...kind, total: data.totals[index], rows: [], shown: false }));
const [FRONT, , , FAILED] = KINDS;
const kindOf = row => KINDS[data.kinds[row]];
for (let row = 0; row < data.kinds.length; row++) kindOf(row).rows.push(row);
(KINDS.find(kind => kind.rows.length) ?? FRONT).shown = true;

const FIRST_COLUMNS = new Map([...(data.run?.variables ?? [])].reverse().map(variable => [variable.of, variable]));

function toNumber(cell) {
  const text = cell.trim();
  return text === '' ? NaN : text === 'inf' ? Infinity : text === '-inf' ? -Infinity : Number(text);
}

/** Its `values` are its numbers, or the places of its few `labels`; other text columns have none. */
class Column {
  constructor({ name, sense, cells }, index) {
    Object.assign(this, { name, sense, cells, title: sense ? `${name} (${sense})` : name });
    this.variable = data.run?.variables[index - 1];
    // The first column of a variable has what holds for all of them.
    this.group = this.variable?.of ? FIRST_COLUMNS.get(this.variable.of) : this.variable;
    this.objective = data.objectives.indexOf(index);
    const numbers = Float64Array.from(cells, toNumber);
    const isNumber = (cell, row) => !Number.isNaN(numbers[row]) || cell === '' || cell === 'nan';
    this.numeric = Boolean(sense) || (!this.variable?.choices && cells.every(isNumber));
    const labels = this.numeric ? [] : (this.variable?.choices ?? [...new Set(cells)].sort());
    if (this.numeric) {
      this.values = numbers;
    } else if (labels.length <= MOST_LABELS) {
      this.labels = labels;
      this.values = Float64Array.from(cells, cell => (labels.includes(cell) ? labels.indexOf(cell) : NaN));
    }
    this.wantsLog = this.variable?.kind === 'log' || this.variable?.log === true;
  }

  get log() {
    return this.wantsLog && this.canLog;
  }

  /** Sets its axis to span some rows and the baseline. Infinities and penalties are drawn, and brushed, at the ends. */
  fit(rows) {
    const finite = Float64Array.from(rows, row => this.values[row]).filter(Number.isFinite);
    const baseline = [this.values[data.baseline]].filter(Number.isFinite);
    this.canLog = this.numeric && finite.length > 0 && [...finite, ...baseline].every(value => value > 0);
    const kept = [...(this.log ? finite : this.withoutPenalties(finite)), ...baseline];
    this.least = kept.length ? kept.reduce((a, b) => Math.min(a, b)) : 0;
    this.most = kept.length ? kept.reduce((a, b) => Math.max(a, b)) : 0;
    this.clipped = rows.some(row => this.values[row] < this.least || this.values[row] > this.most);
  }

  withoutPenalties(values) {
    const best = data.scale?.best[this.objective];
    const reach = PENALTY_RANGES * Math.abs(data.scale?.worst[this.objective] - best);
    if (!(reach > 0)) return values;
    const far = new Set(values.filter(value => Math.abs(value - best) > reach));
    return far.size <= Math.max(1, values.length / 20) ? values.filter(value => !far.has(value)) : values;
  }

  at = row => Math.min(Math.max(this.values[row], this.least), this.most);

  isInactive = row => Boolean(this.group?.when) && this.cells[row] === '';

  show = row => (this.numeric && !Number.isNaN(this.values[row]) ? short(this.values[row]) : this.cells[row]);

  /** From 0 at the foot of its axis to 1 at the top. */
  placeOf(value) {
    const [low, high, own] = [this.least, this.most, value].map(v => (this.log ? Math.log(v) : v / 2));
    return high > low ? (own - low) / (high - low) : 0.5 + (own - low);
  }

  valueAt(place) {
    if (place <= 0 || place >= 1) return place <= 0 ? this.least : this.most;
    return this.log ? this.least * (this.most / this.least) ** place : this.least * (1 - place) + this.most * place;
  }
}

const columns = data.columns.map((column, index) => new Column(column, index));
const objectives = data.objectives.map(index => columns[index]);
const others = columns.filter(column => !column.sense);

/** A noisy run's last columns begin with the errors of its objectives and constraints. */
function pairErrors({ uncertainty, variables, objectives, constraints }) {
  const errors = columns.slice(-uncertainty.length, objectives.length + constraints.length - uncertainty.length);
  for (const [place, column] of errors.entries()) {
    columns[1 + variables.length + place].errors = column;
    column.isError = true;
  }
}

if (data.run?.uncertainty) pairErrors(data.run);
const plottable = [...objectives, ...others.filter(column => column.values && !(data.run && column === columns[0]))];
const ordered = data.run ? [columns[0], ...objectives, ...others.slice(1)] : [...objectives, ...others];

const selection = {
  brushes: new Map(),
  visible: [],
  rows: [],
  chosen: Math.max(0, data.picked),
  pins: [],

  /** After a change of the kinds that are shown, or of a scale. */
  refit() {
    this.visible = KINDS.filter(kind => kind.shown).flatMap(kind => kind.rows);
    for (const column of plottable) column.fit(this.visible);
  },

  update() {
    const within = (rows, [column, [low, high]]) => rows.filter(row => column.at(row) >= low && column.at(row) <= high);
    this.rows = [...this.brushes].reduce(within, this.visible);
  },

  /** Text is kept from running as a formula by the command line's rule. Rows off the front say what they are. */
  toCsv() {
    const isNumber = cell => /^ *[-+]((\d+\.?\d*|\.\d+)([eE][-+]?\d+)?|inf) *$/.test(cell);
    const asText = cell => (/^'* *[=+\-@\t\r]/.test(cell) && !isNumber(cell) ? `'${cell}` : cell);
    const quoted = cell => (/[",;\t\r\n]/.test(cell) ? `"${cell.replace(/"/g, '""')}"` : cell);
    const isMixed = this.rows.some(row => kindOf(row) !== FRONT);
    const line = (cells, kind) => `${[...cells, ...(isMixed ? [kind] : [])].map(asText).map(quoted).join(',')}\n`;
    const rowLine = row =>
      line(
        columns.map(column => column.cells[row]),
        kindOf(row).name,
      );
    return [
      line(
        columns.map(column => column.name),
        'evaluation_kind',
      ),
      ...this.rows.map(rowLine),
    ];
  },
};
