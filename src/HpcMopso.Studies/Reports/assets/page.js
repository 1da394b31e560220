// The data, and the making of elements. Users' text only ever enters the page through text nodes.
'use strict';

const byId = id => document.getElementById(id);
const data = JSON.parse(byId('data').textContent);
const MOST_NAMED = 12;

/** Strings among the children become text nodes, never markup. Names with a dash, and role, are attributes. */
function element(tag, properties, ...children) {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(properties)) {
    if (name.includes('-') || name === 'role') node.setAttribute(name, value);
    else node[name] = value;
  }
  node.append(...children.flat(Infinity).filter(child => child || child === 0));
  return node;
}

const button = (text, onclick, properties) => element('button', { type: 'button', onclick, ...properties }, text);
const checkbox = (checked, onchange, properties) =>
  element('input', { type: 'checkbox', checked, onchange: event => onchange(event.target.checked), ...properties });
const note = text => element('span', { className: 'note' }, text);
const flag = text => element('span', { className: 'flag' }, text);
const sentences = (...parts) => parts.flat().filter(Boolean).join(' ');
const someOf = names => names.slice(0, MOST_NAMED).join(', ') + (names.length > MOST_NAMED ? ', …' : '');

/** A name that may be wrapped after an underscore, but not inside a word. */
const wrappable = name => name.split(/(?<=_)/).flatMap((part, i) => (i ? [element('wbr', {}), part] : [part]));

/** Replaces an element's children. If one of them had the focus, the new one with its id gets it. */
function refill(id, ...children) {
  const focused = byId(id).contains(document.activeElement) && document.activeElement.id;
  byId(id).replaceChildren(...children.flat(Infinity).filter(Boolean));
  if (focused) byId(focused)?.focus({ preventScroll: true });
}

/** A screen reader announces each change of some texts, so one that is the same is left alone. */
function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

/** Fills a table. The first cell of each row is its heading. */
function fillTable(id, headings, rows, classOf = () => '') {
  const line = ([first, ...rest], i) =>
    element(
      'tr',
      { className: classOf(i) },
      element('th', { scope: 'row' }, first),
      rest.map(cell => element('td', {}, cell)),
    );
  const head = headings.map(text => element('th', { scope: 'col' }, text));
  refill(id, head.length > 0 && element('thead', {}, element('tr', {}, head)), element('tbody', {}, rows.map(line)));
}

/** A function that only does its work again when what `inputs` gives has changed. */
function memo(inputs, work) {
  let last, result;
  return () => {
    const present = JSON.stringify(inputs());
    if (present !== last) [last, result] = [present, work()];
    return result;
  };
}

/** At most `most` of the items, evenly spaced. */
const evenly = (items, most) =>
  items.length <= most ? items : Array.from({ length: most }, (_, i) => items[Math.floor((i * items.length) / most)]);

const darkTheme = matchMedia('(prefers-color-scheme: dark)');

/** A colour of page.css. */
const themed = name => getComputedStyle(document.documentElement).getPropertyValue(`--${name}`).trim();
