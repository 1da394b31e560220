// The state in the address, so that a reload or a colleague gets the same page. Only what was changed is written.
'use strict';

// Browsers limit how often an address may change.
const ADDRESS_PAUSE = 120;
const OF_COLUMNS = ['x', 'y', 'z', 'colour', 'sort', 'axis', 'log'];

/** What the address has named, and this page lacks. */
let strangers = [];

function limitEntries(key, { min, max, labels, text }) {
  if (labels) return labels.length ? labels.map(label => [`in.${key}`, label]) : [[`none.${key}`, '']];
  if (text !== undefined) return [[`has.${key}`, text]];
  return [...(min ? [[`min.${key}`, min]] : []), ...(max || !min ? [[`max.${key}`, max]] : [])];
}

function addressOfState() {
  const { limits, ...rest } = state;
  const changed = Object.entries(rest).filter(([name, value]) => String(value) !== String(FIRST_STATE[name]));
  const entries = changed.flatMap(([name, value]) => (value.length === 0 ? [''] : [value].flat()).map(v => [name, v]));
  return String(new URLSearchParams([...[...limits].flatMap(limit => limitEntries(...limit)), ...entries]));
}

/** Null if a limit of that form does not suit the column. */
function widened(limit, form, value, column) {
  if (['min', 'max'].includes(form)) return column.numeric ? { min: '', max: '', ...limit, [form]: value } : null;
  if (form === 'has') return column.numeric || hasFewLabels(column) ? null : { text: value };
  return column.labels ? { labels: [...(limit?.labels ?? []), ...(form === 'in' ? [value] : [])] } : null;
}

function limitsIn(entries) {
  const limits = new Map();
  for (const [name, value] of entries) {
    const [, form, key] = /^(min|max|in|none|has)\.(.*)$/s.exec(name) ?? [];
    const limit = byKey.has(key) && widened(limits.get(key), form, value, byKey.get(key));
    if (limit) limits.set(key, limit);
    else if (form) strangers.push(`a limit on ${key}`);
  }
  return limits;
}

function settingIn(name, words) {
  const usual = FIRST_STATE[name];
  const isKnown = key => !OF_COLUMNS.includes(name) || (name === 'sort' ? byKey.has(key) : byKey.get(key)?.values);
  const given = words.filter(Boolean);
  strangers.push(...given.filter(key => !isKnown(key)).map(key => `the column ${key}`));
  if (Array.isArray(usual)) return [...new Set(given.filter(isKnown))];
  if (typeof usual === 'boolean') return words[0] === 'true';
  if (typeof usual === 'number') return Number.isFinite(toNumber(words[0])) ? toNumber(words[0]) : usual;
  return given.find(isKnown) ?? (given.length || ['x', 'y', 'sort'].includes(name) ? usual : '');
}

/** A saved copy of the page holds the address that it was saved with. */
function readAddress() {
  const entries = new URLSearchParams(location.hash.slice(1) || document.documentElement.dataset.view);
  strangers = [];
  Object.assign(state, FIRST_STATE, { limits: limitsIn(entries) });
  for (const name of Object.keys(FIRST_STATE).filter(name => name !== 'limits' && entries.has(name)))
    state[name] = settingIn(name, entries.getAll(name));
}

let addressIsDue = null;

function writeAddressNow() {
  const cleared = document.documentElement.dataset.view ? 'view=first' : '';
  history.replaceState(history.state, '', `#${addressOfState() || cleared}`);
}

/** The first change is written at once, and those that follow closely are written together. */
function writeAddress() {
  if (addressIsDue !== null) {
    addressIsDue = true;
    return;
  }
  writeAddressNow();
  addressIsDue = false;
  setTimeout(() => {
    const isDue = addressIsDue;
    addressIsDue = null;
    if (isDue) writeAddress();
  }, ADDRESS_PAUSE);
}
