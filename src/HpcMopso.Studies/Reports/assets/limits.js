// The list of limits. Whether it was typed or dragged, every one is here, and can be changed or removed.
'use strict';

const MOST_MENU_ITEMS = 500,
  ARROW_STEP = 0.02;

const limitId = (column, part) => `limit-${column.index}-${part}`;
const allLabels = column => [...column.labels, ...(column.cells.includes('') ? [''] : [])];

function openLimit(column) {
  if (column.numeric) return { min: '', max: '' };
  return hasFewLabels(column) ? { labels: allLabels(column) } : { text: '' };
}

const limitOn = column => state.limits.get(column.key) ?? openLimit(column);
const limitedColumns = () => [...new Set([...objectives, ...[...state.limits.keys()].map(key => byKey.get(key))])];
const changeLimit = (column, change) => update(limiting([column, { ...limitOn(column), ...change }]));

/** The limit that keeps what lies between two places of an axis. A side that reaches the axis's end stays open. */
function limitBetween(scale, places) {
  const [low, high] = [Math.min(...places), Math.max(...places)];
  const { labels } = scale.column;
  if (labels) return { labels: labels.filter((_, i) => scale.placeOf(i) >= low && scale.placeOf(i) <= high) };
  return { min: low <= 0 ? '' : scale.textAt(low), max: high >= 1 ? '' : scale.textAt(high) };
}

function editLimit(column) {
  if (!state.limits.has(column.key)) changeLimit(column, {});
  byId(limitId(column, 'row')).querySelector('input').focus();
}

/** The arrow keys move a side along its axis. */
function nudge(column, side, event) {
  const direction = { ArrowUp: 1, ArrowDown: -1 }[event.key];
  if (!direction) return;
  event.preventDefault();
  const scale = view.scaleOf(column.key);
  const value = toNumber(limitOn(column)[side]);
  const place = (Number.isNaN(value) ? Number(side === 'max') : scale.placeOf(value)) + direction * ARROW_STEP;
  const isOpen = side === 'max' ? place >= 1 : place <= 0;
  changeLimit(column, { [side]: isOpen ? '' : scale.textAt(place) });
}

function field(column, part, words, more) {
  const oninput = event => changeLimit(column, { [part]: event.target.value });
  const properties = { id: limitId(column, part), type: 'text', autocomplete: 'off', oninput, ...more };
  return element(
    'label',
    {},
    `${words} `,
    element('input', { ...properties, 'aria-label': `${column.name} ${words}` }),
  );
}

function fieldsOf(column) {
  if (column.numeric) {
    const side = (part, words) => field(column, part, words, { onkeydown: event => nudge(column, part, event) });
    return [side('min', 'at least'), side('max', 'at most')];
  }
  if (!limitOn(column).labels) return field(column, 'text', 'contains');
  function choice(label, place) {
    const toggle = isOn => changeLimit(column, { labels: toggled(limitOn(column).labels, label, isOn) });
    return element('label', {}, checkbox(true, toggle, { id: limitId(column, place) }), label || note('no value'));
  }
  return element('span', { className: 'bar scroll' }, allLabels(column).map(choice));
}

function limitRow(column) {
  function remove() {
    update(limiting([column, null]));
    (byId(limitId(column, 'min')) ?? byId('new-limit')).focus();
  }
  return element(
    'div',
    { id: limitId(column, 'row'), className: 'limit', role: 'group', 'aria-label': `Limit on ${column.name}` },
    element('strong', {}, wrappable(column.name)),
    fieldsOf(column),
    button('Remove', remove, { id: limitId(column, 'remove'), 'aria-label': `Remove the limit on ${column.name}` }),
    element('span', { id: limitId(column, 'fault'), className: 'fault', role: 'alert' }),
  );
}

/** Rows are only made anew when limits come or go, so that typing is not disturbed. */
const showLimitRows = memo(
  () => limitedColumns().map(column => [column.key, Boolean(limitOn(column).labels)]),
  () => refill('limits', limitedColumns().map(limitRow)),
);

function showLimit(column) {
  const { labels, ...parts } = limitOn(column);
  const faulty = ['min', 'max'].filter(side => parts[side]?.trim() && Number.isNaN(toNumber(parts[side])));
  for (const [part, text] of Object.entries(parts)) {
    const input = byId(limitId(column, part));
    if (input.value !== text) input.value = text;
    input.setAttribute('aria-invalid', faulty.includes(part));
  }
  for (const [place, label] of labels ? allLabels(column).entries() : [])
    byId(limitId(column, place)).checked = labels.includes(label);
  byId(limitId(column, 'remove')).disabled = !state.limits.has(column.key);
  setText(limitId(column, 'fault'), faulty.length ? 'Not applied. Write a number such as 0.6 or 2e3.' : '');
}

function showLimits() {
  showLimitRows();
  limitedColumns().forEach(showLimit);
  setText('selected', `${count(view.selected().length)} of ${count(view.visible().length)} selected`);
}

function prepareLimits() {
  const choices = ordered.filter(column => !column.sense).slice(0, MOST_MENU_ITEMS);
  const where = [...new Set(sources.flatMap(source => source.where))];
  byId('new-limit').append(...choices.map(column => element('option', { value: column.key }, column.name)));
  byId('adding').hidden = !choices.length;
  byId('add-limit').onclick = () => editLimit(byKey.get(byId('new-limit').value));
  byId('clear').onclick = () => update({ limits: new Map() });
  setText('where', where.length ? `This page was made with the limit ${where.join(' and ')}.` : '');
}
