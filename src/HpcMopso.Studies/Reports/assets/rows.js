// The table's rows: their kinds, their runs, and the keys by which an address names them.
'use strict';

// As RowKind in PageRows.cs.
const KINDS = [
  { name: 'front', colour: 'blue', shape: 'dot' },
  { name: 'left out', colour: 'blue', shape: 'ring' },
  { name: 'tied', colour: 'teal', shape: 'ring' },
  { name: 'dominated', colour: 'grey', shape: 'dot' },
  { name: 'single', colour: 'grey', shape: 'dot' },
  { name: 'infeasible', colour: 'purple', shape: 'triangle' },
  { name: 'excluded', colour: 'grey', shape: 'triangle' },
  { name: 'failed', colour: 'red', shape: 'cross' },
].map((kind, index) => ({ ...kind, total: data.totals[index], rows: [] }));
const [FRONT, , , , SINGLE, , , FAILED] = KINDS;
const kindOf = row => KINDS[data.kinds[row]];
for (let row = 0; row < data.kinds.length; row++) kindOf(row).rows.push(row);
const presentKinds = KINDS.filter(kind => kind.rows.length);

const SOURCE_OF = Uint8Array.from(sources.flatMap((source, place) => Array(source.rows).fill(place)));
const FIRST_ROWS = sources.map((_, place) => SOURCE_OF.indexOf(place));

/** A run's rows go by their ids, which stay as the run goes on. */
function keyOf(row) {
  const source = SOURCE_OF[row];
  const own = sources[source].run ? idColumn.cells[row] : row - FIRST_ROWS[source];
  return `${sources.length > 1 ? `${source + 1}:` : ''}${kindOf(row) === SINGLE ? 'r' : ''}${own}`;
}

let rowsByKey;
const rowOf = key => (rowsByKey ??= new Map(Array.from(data.kinds, (_, row) => [keyOf(row), row]))).get(key);

/** Such as "design 17". */
function nameOf(row) {
  const source = sources[SOURCE_OF[row]];
  const own = source.run ? `design ${idColumn.cells[row]}` : `row ${1 + row - FIRST_ROWS[SOURCE_OF[row]]}`;
  return sources.length > 1 ? `${own} of ${source.name}` : own;
}

/** The results of a noisy run that are of the same design as a row. */
function replicatesOf(row) {
  if (!sources[SOURCE_OF[row]].run?.uncertainty) return [];
  const variables = columns.filter(column => column.variable);
  const isSame = other =>
    SOURCE_OF[other] === SOURCE_OF[row] && variables.every(({ cells }) => cells[other] === cells[row]);
  return KINDS.slice(1).flatMap(kind => kind.rows.filter(isSame));
}
