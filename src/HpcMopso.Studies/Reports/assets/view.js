// What follows from the state: the rows that are shown and selected, the scales, and the chosen design.
'use strict';

// As in the library's ScaledFront: a knee's scaled objectives sum to less than the first, and none passes the second.
const KNEE_SUM = 0.95,
  KNEE_WORST = 2 / 3;

const hasFewLabels = column => column.labels?.length <= MOST_LABELS;
const shownKinds = () => presentKinds.filter(kind => state.show.includes(kind.name));
const limitsAsData = () => [state.show, [...state.limits]];

/** Null if it keeps every row. A side that is empty, or no number, is open. */
function testOf(column, { min, max, labels, text }) {
  const { cells, values } = column;
  if (labels) {
    const kept = new Set(labels);
    return row => kept.has(cells[row]);
  }
  if (text !== undefined) return text ? row => cells[row].toLowerCase().includes(text.toLowerCase()) : null;
  const [low, high] = [min, max].map(toNumber);
  if (Number.isNaN(low) && Number.isNaN(high)) return null;
  return row => !Number.isNaN(values[row]) && !(values[row] < low) && !(values[row] > high);
}

/** An objective from 0 at its best among some rows to 1 at its worst, with penalties beyond. */
function regretIn(column, d, rows) {
  const sign = column.sense === 'max' ? -1 : 1;
  const own = rows.map(row => sign * column.values[row]).filter(Number.isFinite);
  const best = own.reduce((a, b) => Math.min(a, b), Infinity);
  const ordinary = own.filter(value => value <= sign * data.scale?.worst[d]);
  const range = (ordinary.length > 1 ? ordinary : own).reduce((a, b) => Math.max(a, b), best) - best || 1;
  return row => Math.max(0, (sign * column.values[row] - best) / range);
}

/** The knee of some rows of the front, or else their most even compromise. */
function bestAmong(rows) {
  const regrets = objectives.map((column, d) => regretIn(column, d, rows));
  const sum = row => regrets.reduce((total, regret) => total + regret(row), 0);
  const worst = row => regrets.reduce((most, regret) => Math.max(most, regret(row)), 0);
  function least(cost) {
    const costs = rows.map(cost);
    return rows[costs.reduce((first, own, i) => (own < costs[first] || Number.isNaN(costs[first]) ? i : first), 0)];
  }
  const knee = least(sum);
  const mayHaveKnee = rows.length > 2 && (objectives.length === 2 || data.scale?.hasKnee);
  const isKnee = mayHaveKnee && sum(knee) < KNEE_SUM && worst(knee) <= KNEE_WORST;
  return { row: isKnee ? knee : least(row => worst(row) + 1e-9 * sum(row)), isKnee };
}

const view = {
  visible: memo(
    () => state.show,
    () => shownKinds().flatMap(kind => kind.rows),
  ),

  selected: memo(limitsAsData, () => {
    const tests = [...state.limits].map(([key, limit]) => testOf(byKey.get(key), limit)).filter(Boolean);
    return tests.reduce((rows, test) => rows.filter(test), view.visible());
  }),

  /** By row, 1 if it is selected. */
  mask: memo(limitsAsData, () => {
    const mask = new Uint8Array(data.kinds.length);
    for (const row of view.selected()) mask[row] = 1;
    return mask;
  }),

  isNarrowed: () => view.selected().length < view.visible().length,

  scales: memo(
    () => [state.show, state.log],
    () => new Map(),
  ),

  scaleOf(key) {
    const scales = view.scales();
    if (!scales.has(key)) scales.set(key, new Scale(byKey.get(key), view.visible(), state.log.includes(key)));
    return scales.get(key);
  },

  /** The best of the best kind of selected rows. If that is the whole front, it is the library's pick. */
  best: memo(limitsAsData, () => {
    const [first] = view.selected();
    if (first === undefined) return {};
    const kind = kindOf(first);
    const rows = view.selected().filter(row => kindOf(row) === kind);
    if (rows.length === kind.rows.length && rows.includes(data.picked))
      return { row: data.picked, isKnee: data.scale.hasKnee, isOfAll: true };
    const unbeaten = rows.filter(row => withRole('best of all')?.cells[row] !== 'no');
    return kind === FAILED ? { row: first } : bestAmong(unbeaten.length ? unbeaten : rows);
  }),

  /** The user's own choice, if it is selected. The baseline and the pins can be looked at in any case. */
  own() {
    const row = state.design ? rowOf(state.design) : undefined;
    const isHidden = row !== undefined && !state.show.includes(kindOf(row).name);
    const isKept = isHidden && (row === data.baseline || state.pin.includes(state.design));
    return view.mask()[row] || isKept ? row : undefined;
  },

  /** Undefined if nothing is selected. */
  chosen: () => view.own() ?? view.best().row,

  pins: () => state.pin.map(rowOf).filter(row => row !== undefined),
};
