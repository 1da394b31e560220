// What both pages share.
'use strict';

const data = JSON.parse(document.getElementById('data').textContent);
const byId = id => document.getElementById(id);
const count = n => n.toLocaleString('en');
const BLUE = '#2563b0',
  ORANGE = '#e2620f',
  GREY = '#cdd2d9';
const PLOT_CONFIG = { responsive: true, displaylogo: false };

/** Strings among the children become text nodes, never markup. */
function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

/** Plotly reads tags and entities in its labels. */
const plain = text => String(text).replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;');

function short(value) {
  const size = Math.abs(value);
  if (!Number.isFinite(value) || (Number.isInteger(value) && size < 1e15)) return String(value);
  return size < 1e-3 || size >= 1e6 ? value.toExponential(3) : String(Number(value.toPrecision(5)));
}

const axis = (title, more) => ({
  title: { text: plain(title), standoff: 6 },
  automargin: true,
  zeroline: false,
  exponentformat: 'e',
  ...more,
});

function smallChart(parent, title, traces, layout) {
  const chart = element('div', { className: 'small' });
  parent.append(element('div', {}, element('h3', {}, title), chart));
  const base = { margin: { l: 44, r: 12, t: 8, b: 36 }, font: { size: 11 }, showlegend: false };
  return () => Plotly.newPlot(chart, traces, { ...base, ...layout }, { ...PLOT_CONFIG, displayModeBar: false });
}

const lineTrace = (x, y) => ({ x, y, mode: x.length > 1 ? 'lines' : 'markers', line: { color: BLUE, width: 1.5 } });

const percent = share => `${Math.round(100 * share)}%`;
const checkbox = (checked, onchange, properties) =>
  element('input', { type: 'checkbox', checked, onchange: event => onchange(event.target.checked), ...properties });

/** Fills a table. The first cell of each row is its heading. */
function fillTable(id, headings, rows, classOf = () => '') {
  const line = ([first, ...rest], i) =>
    element(
      'tr',
      { className: classOf(i) },
      element('th', {}, first),
      ...rest.map(cell => element('td', {}, ...[cell].flat())),
    );
  const head = element('thead', {}, element('tr', {}, ...headings.map(text => element('th', {}, ...[text].flat()))));
  byId(id).replaceChildren(...(headings.length ? [head] : []), element('tbody', {}, ...rows.map(line)));
}

/** At most `most` of the items, evenly spaced. */
const evenly = (items, most) =>
  items.length <= most ? items : Array.from({ length: most }, (_, i) => items[Math.floor((i * items.length) / most)]);
