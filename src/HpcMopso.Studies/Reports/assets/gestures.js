// What the pointer and the keys do to the scatter. A finger only taps, so that a swipe scrolls the page.
'use strict';

const CLICK_PIXELS = 3,
  REACH_PIXELS = 16;
let isDragging = false;

const pointIn = ({ left, top }, event) => [event.clientX - left, event.clientY - top];

/** `move` and `drop` get where a drag began and where it is. `move` is called at most once for each frame. */
function listenForDrags(target, { begin, move, drop, tap }) {
  target.onpointerdown = down => {
    if (down.button !== 0) return;
    // A new limit may move the target, which must not move the drag.
    const box = target.getBoundingClientRect();
    const start = pointIn(box, down);
    let latest = null;
    const follow = event => {
      const point = pointIn(box, event);
      if (!isDragging && Math.hypot(point[0] - start[0], point[1] - start[1]) < CLICK_PIXELS) return;
      if (!isDragging) begin?.();
      if (!latest) requestAnimationFrame(() => (latest && move(start, latest), (latest = null)));
      [isDragging, latest] = [true, point];
    };
    const end = event => {
      const finish = isDragging ? drop : tap;
      target.removeEventListener('pointermove', follow);
      target.onpointerup = target.onpointercancel = latest = null;
      isDragging = false;
      if (event.type === 'pointerup') finish(start, pointIn(box, event), event);
    };
    if (down.pointerType !== 'touch') target.addEventListener('pointermove', follow);
    target.setPointerCapture(down.pointerId);
    target.onpointerup = target.onpointercancel = end;
  };
}

function rowNear([x, y]) {
  let [nearest, least] = [undefined, REACH_PIXELS];
  const marked = [...view.pins(), data.baseline].filter(row => row >= 0);
  for (const row of [...marked, ...scatter.drawn]) {
    const point = scatter.pointOf(row);
    const distance = Math.hypot(point[0] - x, point[1] - y);
    if (distance < least) [nearest, least] = [row, distance];
  }
  return nearest;
}

function showBox([left, top], [right, bottom]) {
  const place = `left: ${Math.min(left, right)}px; top: ${Math.min(top, bottom)}px`;
  const size = `width: ${Math.abs(right - left)}px; height: ${Math.abs(bottom - top)}px`;
  Object.assign(byId('box'), { hidden: false, style: `${place}; ${size}` });
}

/** A zoomed axis ends where a limit does, so there that limit stays. */
function limitToBox(...corners) {
  const { frame } = scatter;
  function limitOf(scale, d) {
    const limit = limitBetween(
      scale,
      corners.map(corner => frame.placesAt(corner)[d]),
    );
    const before = state.zoom && !limit.labels ? limitOn(scale.column) : null;
    return [scale.column, before ? { min: limit.min || before.min, max: limit.max || before.max } : limit];
  }
  byId('box').hidden = true;
  update(limiting(...frame.scales.map(limitOf)));
}

/** Left and right go along x, and up and down along y. */
function stepByKey(event) {
  const [d, step] = { ArrowLeft: [0, -1], ArrowRight: [0, 1], ArrowDown: [1, -1], ArrowUp: [1, 1] }[event.key] ?? [];
  if (!step) return;
  event.preventDefault();
  const { values } = scatter.frame.scales[d].column;
  const rows = view.selected().filter(row => scatter.canPlace(row));
  rows.sort((a, b) => values[a] - values[b] || a - b);
  choose(rows[rows.indexOf(view.chosen()) + step]);
}

function describePoint(event) {
  const row = isDragging ? undefined : rowNear(pointIn(byId('scatter').getBoundingClientRect(), event));
  const values = () => scatter.frame.scales.map(({ column }) => `${column.name} = ${column.show(row)}`);
  byId('scatter').title = row === undefined ? '' : [nameOf(row), ...values()].join('\n');
  byId('scatter').style.cursor = row === undefined ? '' : 'pointer';
}

function prepareScatter() {
  let camera;
  function turn([fromX, fromY], [x, y]) {
    const degrees = Math.round(camera.turn - (x - fromX) / 2);
    const tilt = Math.round(Math.min(90, Math.max(-90, camera.tilt + (y - fromY) / 2)));
    update({ turn: ((degrees % 360) + 360) % 360, tilt });
  }
  listenForDrags(byId('scatter'), {
    begin: () => (camera = { ...state }),
    move: (from, to) => (state.z ? turn : showBox)(from, to),
    drop: (from, to) => (state.z ? turn : limitToBox)(from, to),
    tap: point => choose(rowNear(point)),
  });
  Object.assign(byId('scatter'), { onkeydown: stepByKey, onpointermove: describePoint });
}
