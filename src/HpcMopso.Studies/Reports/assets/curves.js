// The curves and the arrays of the chosen design, beside those of the pinned ones and the baseline.
'use strict';

const MOST_CURVE_CHARTS = 12,
  LEAST_DRAWN_ARRAY = 3;
const BY_POINT = 'the number of the point';
const isDrawnArray = ({ single, entries }) =>
  !single &&
  entries.length >= LEAST_DRAWN_ARRAY &&
  entries.every(own => own.numeric && own.variable?.kind !== 'subset');
const ARRAYS = PIN_LINES.filter(isDrawnArray);
const CURVE_NAMES = [...new Set(Object.values(data.curves?.rows ?? {}).flatMap(Object.keys))];

const curveOf = (row, name) => data.curves.pool[data.curves.rows[row]?.[name]];
const caseSuffix = name => CASES.map(own => `.${own}`).find(suffix => name.endsWith(suffix)) ?? '';
const stemOf = name => name.slice(0, name.length - caseSuffix(name).length);
const rises = points => points?.length > 1 && points.every((point, i) => !(point <= points[i - 1]));

/** Unless the user says otherwise, curves are drawn against the first that rises in every design, as time does. */
function abscissa() {
  const rows = Object.keys(data.curves?.rows ?? {});
  const serves = name => rows.every(row => !curveOf(row, name) || rises(curveOf(row, name)));
  const usual = new Set(CURVE_NAMES.map(stemOf)).size > 1 && CURVE_NAMES.find(serves);
  return state.against || (usual ? stemOf(usual) : BY_POINT);
}

/** Each with its colour. The chosen one is last, and so on top. */
function comparedDesigns() {
  const pins = view.pins().map((row, i) => [row, categoryColour(2 + i)]);
  const all = new Map([[data.baseline, themed('text')], ...pins, [view.chosen(), themed('chosen')]]);
  return [...all].filter(([row]) => row >= 0);
}

function curveChart(name, designs) {
  const along = abscissa() + caseSuffix(name);
  const held = designs.filter(([row]) => curveOf(row, name));
  const hasPlaces = held.every(([row]) => curveOf(row, along)?.length === curveOf(row, name).length);
  const placesOf = row => (hasPlaces ? curveOf(row, along) : [...curveOf(row, name).keys()]);
  const traces = held.map(([row, colour]) => lineTrace(placesOf(row), curveOf(row, name), colour));
  const places = traces[0]?.x ?? [];
  // Places that were spaced evenly in their logarithm have their middle one near the start.
  const isLog = places[0] > 0 && rises(places) && places[places.length >> 1] < places.at(-1) / 8;
  return lineChart(byId('shapes'), name, traces, hasPlaces ? along : 'point', {
    x: { type: isLog ? 'log' : 'linear' },
  });
}

function arrayChart({ title, entries }, designs) {
  const valuesOf = row => entries.map(column => column.values[row]);
  const trace = ([row, colour]) => ({
    ...lineTrace([...entries.keys()], valuesOf(row), colour),
    mode: 'lines+markers',
  });
  return lineChart(byId('shapes'), title, designs.map(trace), 'entry');
}

const showCurves = memo(
  () => [view.chosen(), state.pin, state.against, darkTheme.matches],
  () => {
    if (!CURVE_NAMES.length && !ARRAYS.length) return undefined;
    const designs = comparedDesigns();
    const names = CURVE_NAMES.filter(name => stemOf(name) !== abscissa());
    const lacking = names.length ? designs.filter(([row]) => !data.curves.rows[row]) : [];
    const makers = [
      ...names.map(name => () => curveChart(name, designs)),
      ...ARRAYS.map(line => () => arrayChart(line, designs)),
    ];
    byId('against').value = abscissa();
    byId('shapes').querySelectorAll('.js-plotly-plot').forEach(Plotly.purge);
    refill('shapes');
    refill(
      'shapes-legend',
      designs.map(([row, colour]) =>
        element('span', {}, swatch(colour), row === data.baseline ? 'baseline' : nameOf(row)),
      ),
    );
    setText(
      'shapes-note',
      sentences(
        lacking.length > 0 && `This page has no curves for ${someOf(lacking.map(([row]) => nameOf(row)))}.`,
        data.curves?.thinned && 'Long curves are thinned, so a narrow peak may be missing.',
        makers.length > MOST_CURVE_CHARTS && `The first ${MOST_CURVE_CHARTS} of ${makers.length} are drawn.`,
      ),
    );
    return Promise.all(
      makers
        .slice(0, MOST_CURVE_CHARTS)
        .map(make => make())
        .map(draw => draw()),
    );
  },
);

function prepareCurves() {
  const choices = [BY_POINT, ...new Set(CURVE_NAMES.map(stemOf))];
  byId('curves').hidden = !CURVE_NAMES.length && !ARRAYS.length;
  byId('against').parentNode.hidden = choices.length < 3;
  byId('against').append(...choices.map(value => element('option', { value }, value)));
  byId('against').onchange = event => update({ against: event.target.value });
}
