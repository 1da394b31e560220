// Parallel coordinates on a plain canvas, since plotly's need WebGL.
'use strict';

const MOST_LINES = 2000,
  FIRST_AXES = 12,
  LEAST_AXIS_WIDTH = 92,
  TICKS = 5,
  CLICK_PIXELS = 3;
// As in page.css: the height of an axis, and of the canvas, which has room below for missing values.
const TRACK_HEIGHT = 250,
  CANVAS_HEIGHT = 270;

function shade(place) {
  const [[from, a], [to, b]] = place < SHADES[1][0] ? SHADES : SHADES.slice(1);
  const share = (place - from) / (to - from);
  const channel = at => parseInt(a.substr(at, 2), 16) * (1 - share) + parseInt(b.substr(at, 2), 16) * share;
  return `rgb(${[1, 3, 5].map(channel)})`;
}

const parallel = {
  chosen: new Set(plottable.filter(column => !column.isError).slice(0, FIRST_AXES)),
  canvas: element('canvas', {}),

  get axes() {
    return plottable.filter(column => this.chosen.has(column));
  },

  /** A brush on a hidden axis would narrow the selection unseen, so it goes with its axis. */
  showChoices() {
    const choice = column => {
      const toggle = isOn => {
        this.chosen[isOn ? 'add' : 'delete'](column);
        selection.brushes.delete(column);
        showAll();
      };
      const log = column.canLog && this.chosen.has(column) ? [' (', logSwitch(column), ')'] : [];
      return element('span', {}, element('label', {}, checkbox(this.chosen.has(column), toggle), column.name), ...log);
    };
    byId('choices').replaceChildren(...plottable.slice(0, MOST_MENU_ITEMS).map(choice));
  },

  ticks(column) {
    const even = Array.from({ length: TICKS }, (_, i) => column.valueAt(i / (TICKS - 1)));
    const isWhole = column.values.every(value => Number.isInteger(value) || Number.isNaN(value));
    const values = column.labels?.map((_, i) => i) ?? [...new Set(isWhole ? even.map(Math.round) : even)];
    const digits = new Set(values.map(value => value.toPrecision(3))).size < values.length ? 5 : 3;
    const tick = value => {
      const text = column.labels?.[value] ?? short(Number(value.toPrecision(digits))).replace(/\.?0+e/, 'e');
      return element('span', { className: 'tick', style: `bottom: ${100 * column.placeOf(value)}%` }, text);
    };
    return values.filter(value => value >= column.least && value <= column.most).map(tick);
  },

  track(column) {
    const brush = element('div', { className: 'brush', hidden: true });
    const span = places => {
      const [low, high] = places.map(place => Math.min(Math.max(place || 0, 0), 1)).sort((a, b) => a - b);
      Object.assign(brush, { hidden: false, style: `bottom: ${100 * low}%; height: ${100 * (high - low)}%` });
      return [low, high];
    };
    if (selection.brushes.has(column)) span(selection.brushes.get(column).map(value => column.placeOf(value)));
    const track = element('div', { className: 'track' }, ...this.ticks(column), brush);
    const placeOf = event => (track.getBoundingClientRect().bottom - event.clientY) / TRACK_HEIGHT;
    track.onpointerdown = start => {
      track.setPointerCapture(start.pointerId);
      track.onpointermove = event => span([placeOf(start), placeOf(event)]);
      track.onpointerup = end => {
        const range = span([placeOf(start), placeOf(end)]).map(place => column.valueAt(place));
        if (Math.abs(end.clientY - start.clientY) < CLICK_PIXELS) selection.brushes.delete(column);
        else selection.brushes.set(column, range);
        showSelection();
      };
    };
    return track;
  },

  draw() {
    const axes = this.axes;
    const name = column =>
      element('div', { className: 'name', title: column.title }, shortened(column.title) + (column.log ? ', log' : ''));
    byId('parallel').style.minWidth = `${axes.length * LEAST_AXIS_WIDTH}px`;
    byId('parallel').replaceChildren(
      this.canvas,
      ...axes.map(column => element('div', { className: 'axis' }, name(column), this.track(column))),
    );
    const shown = evenly(selection.rows, MOST_LINES);
    this.drawLines(axes, shown);
    byId('parallel-note').textContent = [
      'Drag along an axis to keep a range; click it to let go.',
      shown.length < selection.rows.length &&
        `A subset is drawn: ${count(shown.length)} of ${count(selection.rows.length)} lines; a brush takes in all.`,
      axes.length < plottable.length && `${axes.length} of ${plottable.length} columns have axes.`,
      axes.some(column => shown.some(row => Number.isNaN(column.values[row]))) &&
        'A line passes below an axis where it has no value.',
    ]
      .filter(Boolean)
      .join(' ');
  },

  drawLines(axes, rows) {
    const width = byId('parallel').clientWidth;
    Object.assign(this.canvas, { width: width * devicePixelRatio, height: CANVAS_HEIGHT * devicePixelRatio });
    const pen = this.canvas.getContext('2d');
    pen.scale(devicePixelRatio, devicePixelRatio);
    const line = (row, strokeStyle, globalAlpha, lineWidth = 1) => {
      Object.assign(pen, { strokeStyle, globalAlpha, lineWidth }).beginPath();
      axes.forEach((column, i) => {
        const y = (1 - column.placeOf(column.at(row))) * TRACK_HEIGHT;
        pen.lineTo(((i + 0.5) * width) / axes.length, Number.isNaN(y) ? CANVAS_HEIGHT - 2 : Math.max(y, 1));
      });
      pen.stroke();
    };
    const by = scatter.colour ?? objectives[0];
    const colourOf = row => (kindOf(row) === FRONT ? shade(by.placeOf(by.at(row)) || 0) : kindOf(row).colour);
    const alpha = Math.min(0.8, Math.max(0.15, 6 / Math.sqrt(rows.length)));
    if (selection.brushes.size) for (const row of evenly(selection.visible, MOST_LINES / 3)) line(row, GREY, 0.25);
    for (const row of [...rows].reverse()) line(row, colourOf(row), alpha);
    if (kindOf(selection.chosen).shown) line(selection.chosen, ORANGE, 1, 2.5);
  },
};
