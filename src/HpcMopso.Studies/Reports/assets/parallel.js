// Parallel coordinates: an axis for each column, and a line for each design.
'use strict';

const MOST_LINES = 2000,
  MOST_SEGMENTS = 6000;
// As in page.css: the height of an axis, and of the canvas, which has room below for missing values.
const TRACK_HEIGHT = 250,
  CANVAS_HEIGHT = 270;

const parallelColumns = () => plottable.filter(column => state.axis.includes(column.key));

function trackOf(column) {
  const scale = view.scaleOf(column.key);
  const tick = ({ place, text }) => element('span', { className: 'tick', style: `bottom: ${100 * place}%` }, text);
  const brush = element('div', { id: `brush-${column.index}`, className: 'brush' });
  const track = element('div', { className: 'track', 'aria-hidden': true }, scale.ticks(5).map(tick), brush);
  const placeOf = ([, y]) => 1 - y / TRACK_HEIGHT;
  const limit = (from, to) => update(limiting([column, limitBetween(scale, [from, to].map(placeOf))]));
  const tap = (from, to, event) =>
    event.pointerType === 'touch' ? editLimit(column) : update(limiting([column, null]));
  listenForDrags(track, { move: limit, drop: limit, tap });
  return track;
}

function axisOf(column) {
  const title = [wrappable(column.title), view.scaleOf(column.key).log && ', log'];
  const properties = { id: `name-${column.index}`, className: 'name', 'aria-label': `Limit ${column.name}` };
  return element(
    'div',
    { className: 'axis' },
    button(title, () => editLimit(column), properties),
    trackOf(column),
  );
}

const showAxes = memo(
  () => [state.axis, state.show, state.log],
  () => refill('tracks', parallelColumns().map(axisOf)),
);

function showBrush(column) {
  const limit = state.limits.get(column.key);
  const scale = view.scaleOf(column.key);
  const brush = byId(`brush-${column.index}`);
  const end = (text, open) => (Number.isNaN(toNumber(text)) ? open : scale.placeOf(toNumber(text)));
  const labelled = () => column.labels.flatMap((label, i) => (limit.labels.includes(label) ? [scale.placeOf(i)] : []));
  const places = !limit ? [] : limit.labels ? labelled() : column.numeric ? [end(limit.min, 0), end(limit.max, 1)] : [];
  brush.hidden = !places.length;
  brush.style = `bottom: ${100 * places[0]}%; height: ${100 * (places.at(-1) - places[0])}%`;
}

/** Returns the function that draws a row's line. */
function linePen(id) {
  const pen = penOf(byId(id));
  const { left } = byId(id).getBoundingClientRect();
  const middles = [...byId('tracks').children]
    .map(own => own.getBoundingClientRect())
    .map(box => box.x + box.width / 2);
  const places = parallelColumns().map(column => view.scaleOf(column.key).places);
  return (row, strokeStyle, globalAlpha, pixels = 1 / devicePixelRatio) => {
    Object.assign(pen, { strokeStyle, globalAlpha, lineWidth: pixels }).beginPath();
    places.forEach((own, i) => {
      const y = (1 - own[row]) * TRACK_HEIGHT;
      pen.lineTo(middles[i] - left, Number.isNaN(y) ? CANVAS_HEIGHT - 2 : Math.max(y, 1));
    });
    pen.stroke();
  };
}

const mostLines = () => Math.min(MOST_LINES, Math.ceil(MOST_SEGMENTS / Math.max(1, state.axis.length)));
const layoutAsData = () => [state.axis, state.show, state.log, innerWidth, devicePixelRatio, darkTheme.matches];

// Each layer has a canvas of its own, and is only drawn again when it changes.
const drawGhosts = memo(layoutAsData, () => {
  const [line, colour] = [linePen('ghost-lines'), themed('ghost')];
  for (const row of evenly(view.visible(), mostLines() / 3)) line(row, colour, 0.4);
});

const drawSelected = memo(
  () => [layoutAsData(), limitsAsData(), state.colour],
  () => {
    const [line, colourOf, rows] = [linePen('lines'), palette(), evenly(view.selected(), mostLines())];
    const alpha = Math.min(1, Math.max(0.2, 6 / Math.sqrt(rows.length)) * devicePixelRatio);
    for (const row of [...rows].reverse()) line(row, colourOf(row), alpha);
    return rows;
  },
);

function showParallel() {
  const shown = parallelColumns();
  showAxes();
  shown.forEach(showBrush);
  drawGhosts();
  const [drawn, all] = [drawSelected(), view.selected()];
  const line = linePen('marked-lines');
  if (data.baseline >= 0) line(data.baseline, themed('text'), 1, 1.5);
  if (view.chosen() !== undefined) line(view.chosen(), themed('chosen'), 1, 2.5);
  setText(
    'parallel-note',
    sentences(
      'Drag along an axis to set its limits, and click it to remove them.',
      drawn.length < all.length && `A subset is drawn: ${count(drawn.length)} of ${count(all.length)} lines.`,
      shown.length < plottable.length && `${shown.length} of ${plottable.length} columns have axes.`,
      shown.some(column => drawn.some(row => Number.isNaN(column.values[row]))) &&
        'A line passes below an axis where it has no value.',
    ),
  );
}
