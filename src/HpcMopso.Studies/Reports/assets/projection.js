// The scatter's frame, with two axes or three: where a point lands on the canvas, and the axes round it.
'use strict';

const PADDING = 10,
  LONGEST_TITLE = 48,
  LONGEST_TICK = 22;
const cut = (text, most) => (text.length > most ? `${text.slice(0, most - 1)}…` : text);
const titleOfScale = ({ column, log }) => cut(column.title, LONGEST_TITLE) + (log ? ', log' : '');

/** Sizes a canvas for its screen, clears it, and returns its pen. */
function penOf(canvas) {
  const [width, height] = [canvas.clientWidth, canvas.clientHeight].map(size => Math.round(size * devicePixelRatio));
  if (canvas.width !== width || canvas.height !== height) Object.assign(canvas, { width, height });
  const pen = canvas.getContext('2d');
  pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  pen.clearRect(0, 0, canvas.clientWidth, canvas.clientHeight);
  return Object.assign(pen, {
    font: '12px system-ui, sans-serif',
    textBaseline: 'middle',
    globalAlpha: 1,
    lineWidth: 1,
  });
}

function stroke(pen, colour, from, to) {
  pen.strokeStyle = colour;
  pen.beginPath();
  pen.moveTo(...from);
  pen.lineTo(...to);
  pen.stroke();
}

function write(pen, text, [x, y], textAlign) {
  Object.assign(pen, { fillStyle: themed('faint'), textAlign }).fillText(text, x, y);
}

class FlatFrame {
  constructor(pen, scales, width, height) {
    this.scales = scales;
    this.ticks = [Math.max(2, Math.round(width / 130)), 6].map((wanted, d) => scales[d].ticks(wanted));
    const widest = Math.max(0, ...this.ticks[1].map(tick => pen.measureText(cut(tick.text, LONGEST_TICK)).width));
    this.left = 28 + widest + PADDING;
    this.bottom = height - 40 - PADDING;
    this.width = width - this.left - 2 * PADDING;
    this.height = this.bottom - PADDING;
  }

  at = (x, y) => [this.left + x * this.width, this.bottom - y * this.height];

  placesAt = ([x, y]) => [(x - this.left) / this.width, (this.bottom - y) / this.height];

  draw(pen) {
    const [left, bottom, grid] = [this.left - PADDING, this.bottom + PADDING, themed('rule')];
    let written = -Infinity;
    for (const { place, text } of this.ticks[0]) {
      const [x] = this.at(place, 0);
      const half = pen.measureText(cut(text, LONGEST_TICK)).width / 2;
      stroke(pen, grid, [x, 0], [x, bottom]);
      const middle = Math.min(x, this.left + this.width + 2 * PADDING - half);
      if (middle - half < written) continue;
      write(pen, cut(text, LONGEST_TICK), [middle, bottom + 11], 'center');
      written = middle + half + 6;
    }
    for (const { place, text } of this.ticks[1]) {
      const [x, y] = this.at(1, place);
      stroke(pen, grid, [left, y], [x + PADDING, y]);
      write(pen, cut(text, LONGEST_TICK), [left - 5, y], 'right');
    }
    write(pen, titleOfScale(this.scales[0]), [this.left + this.width / 2, bottom + 30], 'center');
    pen.save();
    pen.rotate(-Math.PI / 2);
    write(pen, titleOfScale(this.scales[1]), [-this.bottom + this.height / 2, 9], 'center');
    pen.restore();
  }
}

/** A cube, seen from afar. */
class SolidFrame {
  constructor(scales, width, height) {
    const [turn, tilt] = [state.turn, state.tilt].map(degrees => (degrees * Math.PI) / 180);
    this.scales = scales;
    this.centre = [width / 2, height / 2 - PADDING];
    this.size = Math.min(width / 2.2, height / 1.75);
    this.across = [-Math.sin(turn), Math.cos(turn)];
    this.up = [-Math.cos(turn) * Math.sin(tilt), -Math.sin(turn) * Math.sin(tilt), Math.cos(tilt)];
  }

  at(x, y, z) {
    const across = (x - 0.5) * this.across[0] + (y - 0.5) * this.across[1];
    const up = (x - 0.5) * this.up[0] + (y - 0.5) * this.up[1] + (z - 0.5) * this.up[2];
    return [this.centre[0] + this.size * across, this.centre[1] - this.size * up];
  }

  draw(pen) {
    for (const [d, scale] of this.scales.entries()) {
      const edges = [0, 1, 2, 3].map(corner => place => {
        const others = [corner & 1, corner >> 1];
        return this.at(...others.slice(0, d), place, ...others.slice(d));
      });
      for (const edge of edges) stroke(pen, themed('ghost'), edge(0), edge(1));
      // The lowest edge bears the ticks of x or y, and the leftmost those of z.
      const rank = edge => (d < 2 ? edge(0.5)[1] : -edge(0.5)[0]);
      this.label(
        pen,
        scale,
        edges.reduce((a, b) => (rank(b) > rank(a) ? b : a)),
      );
    }
  }

  label(pen, scale, edge) {
    const outward = edge(0.5).map((value, i) => value - this.centre[i]);
    const beside = (point, pixels) => point.map((value, i) => value + (pixels * outward[i]) / Math.hypot(...outward));
    const side = outward[0] < 0 ? 'right' : 'left';
    for (const { place, text } of scale.ticks(3)) write(pen, cut(text, LONGEST_TICK), beside(edge(place), 12), side);
    write(pen, titleOfScale(scale), beside(edge(0.5), 48), side);
  }
}
