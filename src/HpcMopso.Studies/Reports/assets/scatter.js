// The scatter plot, on a plain canvas.
'use strict';

const MOST_POINTS = 15000,
  MOST_ERROR_BARS = 200;

const SHAPES = {
  dot: (pen, x, y, r) => SHAPES.ring(pen, x, y, r),
  ring: (pen, x, y, r) => (pen.moveTo(x + r, y), pen.arc(x, y, r, 0, 2 * Math.PI)),
  square: (pen, x, y, r) => pen.rect(x - r, y - r, 2 * r, 2 * r),
  triangle: (pen, x, y, r) => outline(pen, [x, y - r], [x + r, y + r], [x - r, y + r]),
  diamond: (pen, x, y, r) => outline(pen, [x, y - r], [x + r, y], [x, y + r], [x - r, y]),
  cross: (pen, x, y, r) => (outline(pen, [x - r, y - r], [x + r, y + r]), outline(pen, [x - r, y + r], [x + r, y - r])),
  plus: (pen, x, y, r) => (outline(pen, [x - r, y], [x + r, y]), outline(pen, [x, y - r], [x, y + r])),
};

function outline(pen, first, ...corners) {
  pen.moveTo(...first);
  for (const corner of corners) pen.lineTo(...corner);
  pen.closePath();
}

const scatter = {
  /** The rows that have a point, and the frame that they were drawn in. */
  drawn: [],
  frame: null,

  scales() {
    const keys = [state.x, state.y, state.z].filter(Boolean);
    const zoomed = key => new Scale(byKey.get(key), view.selected(), state.log.includes(key));
    return keys.map(state.zoom && view.selected().length ? zoomed : view.scaleOf);
  },

  pointOf(row) {
    const [x, y, z] = this.places;
    return this.frame.at(x[row], y[row], z?.[row]);
  },

  canPlace(row) {
    return this.places.every(places => !Number.isNaN(places[row]));
  },

  mark(pen, rows, shape, radius, colourOf) {
    for (const row of rows) {
      const [x, y] = this.pointOf(row);
      const colour = colourOf(row);
      if (colour !== this.colour) pen.fillStyle = pen.strokeStyle = this.colour = colour;
      // Small dots look the same as squares, which are drawn far faster.
      if (shape === 'dot' && radius < 2) {
        pen.fillRect(x - radius, y - radius, 2 * radius, 2 * radius);
        continue;
      }
      pen.beginPath();
      SHAPES[shape](pen, x, y, radius);
      if (shape === 'dot' || shape === 'diamond') pen.fill();
      else pen.stroke();
    }
  },

  /** One standard error each way. Many bars would hide the points, so some rows stand for all. */
  errorBars(pen, rows, scales) {
    const colour = themed('ghost');
    for (const [d, scale] of scales.entries()) {
      const { values, errors } = scale.column;
      const end = (row, sign) =>
        this.frame.at(
          ...this.places.map((places, k) =>
            k === d ? scale.placeOf(values[row] + sign * errors.values[row]) : places[row],
          ),
        );
      for (const row of errors?.values ? evenly(rows, MOST_ERROR_BARS) : [])
        stroke(pen, colour, end(row, -1), end(row, 1));
    }
  },

  highlights(pen) {
    const chosen = view.chosen() === undefined ? [] : [view.chosen()];
    const mark = (rows, shape, radius, colour) => {
      const inFrame = row =>
        row >= 0 && this.canPlace(row) && (!state.zoom || view.mask()[row] || row === data.baseline);
      this.mark(pen, rows.filter(inFrame), shape, radius, () => themed(colour));
    };
    mark(chosen.flatMap(replicatesOf), 'ring', 3, 'chosen');
    pen.lineWidth = 2;
    mark([data.baseline], 'plus', 8, 'text');
    mark(view.pins(), 'square', 7, 'chosen');
    mark(chosen, 'diamond', 8, 'chosen');
  },

  draw() {
    const canvas = byId('scatter');
    const [pen, scales] = [penOf(canvas), this.scales()];
    const size = [canvas.clientWidth, canvas.clientHeight];
    this.frame = state.z ? new SolidFrame(scales, ...size) : new FlatFrame(pen, scales, ...size);
    this.places = scales.map(scale => scale.places);
    this.frame.draw(pen);
    const placed = view.selected().filter(row => this.canPlace(row));
    this.drawn = evenly(placed, MOST_POINTS);
    const radius = view.visible().length > 1500 ? 1.5 : view.visible().length > 300 ? 2.5 : 4;
    const ofKind = kind => this.drawn.filter(row => kindOf(row) === kind);
    this.errorBars(pen, ofKind(FRONT), scales);
    const [mask, ghost] = [view.mask(), themed('ghost')];
    const passedOver = state.zoom ? [] : view.visible().filter(row => !mask[row]);
    this.colour = null;
    this.mark(pen, evenly(passedOver, MOST_POINTS / 3), 'dot', 0.75 * radius, () => ghost);
    for (const kind of shownKinds().reverse()) {
      pen.globalAlpha = kind === FRONT ? 1 : 0.6;
      this.mark(pen, ofKind(kind), kind.shape, kind.shape === 'dot' ? radius : Math.max(radius, 2.5), palette());
    }
    pen.globalAlpha = 1;
    this.highlights(pen);
    this.explain(scales, placed.length);
  },

  explain(scales, placed) {
    const unplaced = view.selected().length - placed;
    const names = scales.map(titleOfScale).join(' against ');
    byId('scatter').setAttribute('aria-label', `${counted(placed, 'design')} by ${names}. The arrow keys choose one.`);
    setText(
      'scatter-note',
      sentences(
        state.z ? 'Drag to turn.' : 'Drag a box to set limits.',
        'The diamond is the chosen design.',
        scales.some(({ column }) => column.errors) && 'Bars are one standard error each way, and rings its results.',
        data.baseline >= 0 && this.canPlace(data.baseline) && 'The large plus is the baseline.',
        this.drawn.length < placed && `A subset is drawn: ${count(this.drawn.length)} of ${count(placed)} points.`,
        unplaced > 0 && `${count(unplaced)} have no value on these axes.`,
        scales.some(scale => scale.clipped) && 'Infinite values and penalties are drawn at the ends of the axes.',
        scales.some(scale => scale.knee) && 'A log scale has a place for 0 here, one step below the least size.',
      ),
    );
  },
};
