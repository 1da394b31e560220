// Where a column's values lie along an axis.
'use strict';

// An objective's value is a penalty if it lies this many of the front's ranges from the best, and few others do.
const PENALTY_RANGES = 50;

/** It spans some rows. Infinities and penalties are drawn at its ends. */
class Scale {
  constructor(column, rows, wantsLog) {
    const finite = Float64Array.from(rows, row => column.values[row]).filter(Number.isFinite);
    const baseline = [column.values[data.baseline]].filter(Number.isFinite);
    this.column = column;
    this.log = wantsLog && column.numeric;
    const kept = column.labels
      ? [0, Math.max(0, column.labels.length - 1)]
      : [...(this.log ? finite : this.withoutPenalties(finite)), ...baseline];
    this.least = kept.length ? kept.reduce((a, b) => Math.min(a, b)) : 0;
    this.most = kept.length ? kept.reduce((a, b) => Math.max(a, b)) : 0;
    this.clipped = rows.some(row => column.values[row] < this.least || column.values[row] > this.most);
    this.isWhole = kept.every(Number.isInteger);

    // A log scale takes zero and negative values by being straight below the least size that there is.
    const sizes = this.log && this.least <= 0 ? kept.map(Math.abs).filter(Boolean) : null;
    this.knee = sizes && (sizes.length ? sizes.reduce((a, b) => Math.min(a, b)) : 1);
    [this.low, this.high] = [this.warp(this.least), this.warp(this.most)];
  }

  withoutPenalties(values) {
    const d = objectives.indexOf(this.column);
    const best = data.scale?.best[d];
    const reach = PENALTY_RANGES * Math.abs(data.scale?.worst[d] - best);
    if (!(reach > 0)) return values;
    const far = new Set(values.filter(value => Math.abs(value - best) > reach));
    return far.size <= Math.max(1, values.length / 20) ? values.filter(value => !far.has(value)) : values;
  }

  /** Halves keep the widest range from overflowing. */
  warp(value) {
    if (!this.log) return value / 2;
    if (!this.knee) return Math.log(value);
    return value === 0 ? 0 : Math.sign(value) * (1 + Math.max(-1, Math.log(Math.abs(value)) - Math.log(this.knee)));
  }

  /** From 0 at its foot to 1 at its top, or NaN for no value. */
  placeOf(value) {
    const within = Math.min(Math.max(value, this.least), this.most);
    return this.high > this.low ? (this.warp(within) - this.low) / (this.high - this.low) : 0.5 + 0 * within;
  }

  /** By row. */
  get places() {
    return (this.byRow ??= Float32Array.from(this.column.values, value => this.placeOf(value)));
  }

  valueAt(place) {
    if (place <= 0 || place >= 1) return place <= 0 ? this.least : this.most;
    const warped = this.low * (1 - place) + this.high * place;
    if (!this.log) return 2 * warped;
    return this.knee ? Math.sign(warped) * Math.exp(Math.abs(warped) - 1 + Math.log(this.knee)) : Math.exp(warped);
  }

  /** With no more digits than a pointer can mean. */
  textAt(place) {
    const value = this.valueAt(place);
    const gap = this.valueAt(place + 0.002) - this.valueAt(place - 0.002);
    return spell(value, digitsFor(value, gap));
  }

  /** Each with its place and its text. */
  ticks(wanted) {
    const { labels } = this.column;
    const values = labels ? evenly([...labels.keys()], 3 * wanted) : this.roundValues(wanted);
    const texts = labels ? values.map(place => labels[place]) : spellApart(values);
    return values.map((value, i) => ({ place: this.placeOf(value), text: texts[i] }));
  }

  roundValues(wanted) {
    const side = end => (end >= this.knee ? logTicks(this.knee, end, wanted) : []);
    const negative = () => side(-this.least).map(size => -size);
    const bothSides = () => [...negative().reverse(), 0, ...side(this.most)].filter(value => value <= this.most);
    const logs = !this.log ? [] : this.knee ? bothSides() : logTicks(this.least, this.most, wanted);
    return logs.length > 2 ? logs : evenTicks(this.least, this.most, wanted, this.isWhole);
  }
}
