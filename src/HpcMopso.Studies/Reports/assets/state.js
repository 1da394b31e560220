// All that a user can set, in one object. Columns and rows are in it by their keys.
'use strict';

const FIRST_AXES = 12,
  ROWS_AT_A_TIME = 100,
  MANY_POINTS = 2500;

/** Failures have no objectives, so they are shown on the two variables that best set them apart. */
function axesFor(rows, { x, y, z }) {
  const canPlace = row => [x, y, z].every(key => !key || !Number.isNaN(byKey.get(key).values[row]));
  if (!rows.length || rows.some(canPlace)) return {};
  const all = Array.from(data.kinds, (_, row) => row);
  function apart(column) {
    const { places } = new Scale(column, all, false);
    const mean = some => some.reduce((sum, row) => sum + (places[row] || 0), 0) / some.length;
    return { key: column.key, by: Math.abs(mean(rows) - mean(all)) };
  }
  const variables = plottable.filter(column => column.variable).map(apart);
  const [first, second = first] = variables.sort((a, b) => b.by - a.by);
  return first ? { x: first.key, y: second.key, z: '' } : {};
}

function firstState() {
  const isSolid = objectives.length > 2 && FRONT.rows.length > MANY_POINTS;
  const [x = '', y = x] = plottable.map(column => column.key);
  const axes = { x, y, z: isSolid ? objectives[2].key : '' };
  const colour = withRole('run') ?? ((isSolid && objectives[3]) || objectives[2]);
  const isLog = ({ variable }) => variable?.kind === 'log' || variable?.log === true;
  const usual = plottable.filter(column => !column.role || column.role === 'run');
  return {
    ...axes,
    ...axesFor(presentKinds[0]?.rows ?? [], axes),
    colour: colour?.key ?? '',
    zoom: false,
    turn: 35,
    tilt: 20,
    show: presentKinds.slice(0, 1).map(kind => kind.name),
    axis: usual.slice(0, FIRST_AXES).map(column => column.key),
    log: columns.filter(isLog).map(column => column.key),
    // By column: { min, max } as they were typed, { labels } or { text }.
    limits: new Map(),
    sort: objectives[0]?.key ?? '',
    reverse: false,
    rows: ROWS_AT_A_TIME,
    design: '',
    pin: [],
    against: '',
  };
}

const FIRST_STATE = firstState();
const state = { ...FIRST_STATE };

/** The one way to change the page. */
function update(change) {
  Object.assign(state, change);
  render();
  writeAddress();
}

/** A list of the state, with an item put in or taken out. */
const toggled = (list, item, isIn) => [...list.filter(own => own !== item), ...(isIn ? [item] : [])];

/** The change that sets the limits of some columns. One that is null is removed. */
function limiting(...pairs) {
  const limits = new Map(state.limits);
  for (const [column, limit] of pairs) {
    if (limit) limits.set(column.key, limit);
    else limits.delete(column.key);
  }
  return { limits };
}

const choose = row => row !== undefined && update({ design: keyOf(row) });
