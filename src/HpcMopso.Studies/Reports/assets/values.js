// A design's values in words: with their errors and gains, and with arrays and cases gathered.
'use strict';

const MOST_CARD_COLUMNS = 2000;
const CASES = [...new Set(sources.flatMap(source => source.run?.cases ?? []))];

function valueOf(column, row) {
  if (column.isInactive(row)) return note('inactive');
  const error = column.errors?.values?.[row];
  const doubt = Number.isFinite(error) ? ` ± ${spell(error, 2)}` : '';
  return element('span', { title: column.cells[row] }, column.show(row) + doubt);
}

/** How an objective differs from another row's. A share of 0 would mean nothing, so there it is the difference. */
function gainOver(other, column, row) {
  const [own, theirs] = [row, other].map(one => column.values[one]);
  if (row === other || !Number.isFinite(own - theirs)) return '';
  if (own === theirs) return 'equal';
  const size = theirs === 0 ? spell(Math.abs(own)) : `${spell(100 * Math.abs(own / theirs - 1), 2)}%`;
  if (!column.sense) return `${size} ${own > theirs ? 'more' : 'less'}`;
  return `${size} ${own > theirs === (column.sense === 'max') ? 'better' : 'worse'}`;
}

const gainOverBaseline = (column, row) =>
  column.sense && data.baseline >= 0 ? gainOver(data.baseline, column, row) : '';

/** Columns by a name that they share, in the order of the first of each. */
function gathered(some, stemOf) {
  const groups = new Map();
  for (const column of some) {
    const stem = stemOf(column);
    if (!groups.has(stem)) groups.set(stem, []);
    groups.get(stem).push(column);
  }
  return groups;
}

const isOutput = column => !column.variable && !column.sense && !column.role;
const caseOf = column => (isOutput(column) ? CASES.find(name => column.name.endsWith(`.${name}`)) : undefined);
const arrayOf = column => (column.sense ? undefined : /^(.+?)\[.*\]$/s.exec(column.name)?.[1]);
const listed = ordered.filter(column => !['cause', 'message'].includes(column.role)).slice(0, MOST_CARD_COLUMNS);

/** By output, its column in each case. */
const BY_CASE = gathered(listed.filter(caseOf), column => column.name.slice(0, -1 - caseOf(column).length));

/** The lines of a design's description: a column, or the entries of an array. */
const linesOf = some =>
  [...gathered(some, column => arrayOf(column) ?? column)].map(([stem, entries]) => ({
    title: stem.title ?? stem,
    single: stem instanceof Column ? stem : null,
    entries,
  }));

function lineValue({ title, single, entries }, row) {
  if (single) return valueOf(single, row);
  if (entries.every(column => column.isInactive(row))) return note('inactive');
  if (entries[0].variable?.kind !== 'subset') return entries.flatMap((own, i) => [i > 0 && ', ', valueOf(own, row)]);
  const members = entries.filter(column => column.values[row] === 1);
  return members.map(column => column.name.slice(title.length + 1, -1)).join(', ') || note('none');
}
