// The small charts, which plotly draws. They take no drags, so a swipe over one scrolls the page.
'use strict';

const PLOT_CONFIG = { responsive: true, displayModeBar: false };

/** Plotly reads tags and entities in its labels. */
const plain = text => String(text).replace(/&/g, '&amp;').replace(/</g, '&lt;').replace(/>/g, '&gt;');

const axis = (title, more) => ({
  title: { text: plain(title), standoff: 6 },
  automargin: true,
  zeroline: false,
  fixedrange: true,
  gridcolor: '#88888830',
  ...more,
});

/** Plotly would write 5000 as 0.5e+4 or 5k, so an axis of numbers gets our own ticks. */
function numberAxis(title, values, more = {}) {
  const finite = values.filter(value => Number.isFinite(value) && (more.type !== 'log' || value > 0));
  if (!finite.length) return axis(title, more);
  const all = more.rangemode === 'tozero' ? [0, ...finite] : finite;
  const [least, most] = [Math.min, Math.max].map(pick => all.reduce((a, b) => pick(a, b)));
  const logs = more.type === 'log' ? logTicks(least, most, 3) : [];
  const tickvals = logs.length > 1 ? logs : evenTicks(least, most, 3, all.every(Number.isInteger));
  return axis(title, { tickvals, ticktext: spellApart(tickvals), hoverformat: '.6~g', ...more });
}

function plot(chart, traces, layout, config) {
  const base = {
    margin: { l: 44, r: 16, t: 8, b: 36 },
    font: { size: 11, color: themed('faint') },
    paper_bgcolor: 'transparent',
    plot_bgcolor: 'transparent',
    dragmode: false,
    showlegend: false,
  };
  return Plotly.react(chart, traces, { ...base, ...layout }, { ...PLOT_CONFIG, ...config });
}

/** Makes its place at once, and returns the function that draws it. */
function smallChart(parent, title, traces, layout) {
  const chart = element('div', { className: 'small', role: 'img', 'aria-label': `Chart: ${title}` });
  parent.append(element('div', {}, element('h3', {}, title), chart));
  return () => plot(chart, traces, layout);
}

const lineTrace = (x, y, color = themed('blue'), more = {}) => ({
  x,
  y,
  mode: x.length > 1 ? 'lines' : 'markers',
  line: { color, width: 1.5, ...more },
});

/** Lines against one pair of axes. */
function lineChart(parent, title, traces, xTitle, { x, y, ...layout } = {}) {
  const xaxis = numberAxis(
    xTitle,
    traces.flatMap(trace => trace.x),
    x,
  );
  const yaxis = numberAxis(
    '',
    traces.flatMap(trace => trace.y),
    y,
  );
  return smallChart(parent, title, traces, { xaxis, yaxis, ...layout });
}

/** One at a time, so that the page answers its user in between. */
async function drawInTurn(charts) {
  for (const draw of charts) {
    await new Promise(resolve => setTimeout(resolve));
    await draw();
  }
}

darkTheme.addEventListener('change', () => {
  for (const chart of document.querySelectorAll('.js-plotly-plot'))
    Plotly.relayout(chart, { 'font.color': themed('faint') });
});
