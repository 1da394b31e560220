// The scatter plot. It is SVG unless it has many points or three axes, so a small page opens without WebGL.
'use strict';

const MOST_SVG_POINTS = 2500,
  MOST_GL_POINTS = 15000,
  MOST_MENU_ITEMS = 500,
  MOST_ERROR_BARS = 200;
const SHADES = [
  [0, '#173f8a'],
  [0.5, '#1f9e9a'],
  [1, '#c9c22a'],
];

let webGl;
const hasWebGl = () => (webGl ??= Boolean(document.createElement('canvas').getContext('webgl')));
const ticksOf = ({ labels }) => (labels ? { tickvals: labels.map((_, i) => i), ticktext: labels.map(plain) } : {});
const shortened = text => (text.length > 48 ? `${text.slice(0, 47)}…` : text);
const axisOf = column => axis(shortened(column.title), { ...ticksOf(column), type: column.log ? 'log' : 'linear' });
const startsSolid = objectives.length > 2 && FRONT.rows.length > MOST_SVG_POINTS && hasWebGl();

/** Replaces the small build of plotly with the whole one, once. */
function loadWebGlCharts() {
  const source = byId('webgl-charts');
  if (!source) return;
  Plotly.purge('scatter');
  source.replaceWith(element('script', { text: source.text }));
}

const scatter = {
  x: plottable[0],
  y: plottable[1] ?? plottable[0],
  z: startsSolid ? objectives[2] : undefined,
  colour: (startsSolid && objectives[3]) || objectives[2],

  get axes() {
    return [this.x, this.y, this.z].filter(Boolean);
  },

  canPlace(row) {
    return this.axes.every(column => !Number.isNaN(column.values[row]));
  },

  /** Failures have no objectives, so they are shown on the two variables that best set them apart. */
  turnTo(rows) {
    if (rows.some(row => this.canPlace(row))) return;
    const mean = (column, some) => some.reduce((sum, row) => sum + column.placeOf(column.at(row)), 0) / some.length;
    const apart = column => Math.abs(mean(column, rows) - mean(column, selection.visible));
    const variables = plottable.filter(column => column.variable).map(column => [column, apart(column)]);
    const [x, y = x] = variables.sort((a, b) => b[1] - a[1]).map(([column]) => column);
    if (x) Object.assign(this, { x, y, z: undefined });
  },

  trace(rows, type, marker, more) {
    const [x, y, z] = this.axes.map(column => rows.map(column.at));
    return { type, x, y, ...(z && { z }), customdata: rows, mode: 'markers', marker, hoverinfo: 'x+y+z', ...more };
  },

  /** One standard error each way, under noise. Many bars would hide the points, so some rows stand for all. */
  errorBars(rows, type) {
    if (this.z || !this.axes.some(column => column.errors)) return [];
    const some = evenly(rows, MOST_ERROR_BARS);
    const bars = ({ errors }) => ({
      array: some.map(row => errors?.values[row] ?? 0),
      color: GREY,
      thickness: 1,
      width: 0,
    });
    const more = { name: 'errors', error_x: bars(this.x), error_y: bars(this.y), hoverinfo: 'skip' };
    return [this.trace(some, type, { opacity: 0 }, more)];
  },

  shading(rows) {
    const column = this.colour;
    if (!column) return { color: BLUE };
    const scaled = value => (column.log ? Math.log10(value) : value);
    const title = { text: plain(`${column.log ? 'log₁₀ ' : ''}${shortened(column.title)}`), side: 'right' };
    return {
      color: rows.map(column.at).map(scaled),
      colorscale: SHADES,
      colorbar: { title, thickness: 12, len: 0.8, exponentformat: 'e', ...ticksOf(column) },
    };
  },

  frame() {
    const flat = { xaxis: axisOf(this.x), yaxis: axisOf(this.y) };
    if (!this.z)
      return {
        ...flat,
        dragmode: 'select',
        hovermode: 'closest',
        selections: [],
        margin: { l: 56, r: 16, t: 24, b: 44 },
      };
    const camera = { eye: { x: 1.75, y: 1.2, z: 0.8 }, center: { x: 0, y: 0, z: -0.2 } };
    return {
      scene: { ...flat, zaxis: axisOf(this.z), aspectmode: 'cube', camera },
      margin: { l: 0, r: 0, t: 0, b: 0 },
    };
  },

  async draw() {
    const placed = selection.rows.filter(row => this.canPlace(row));
    const usesGl = Boolean(this.z) || (selection.visible.length > MOST_SVG_POINTS && hasWebGl());
    if (usesGl) loadWebGlCharts();
    const type = this.z ? 'scatter3d' : usesGl ? 'scattergl' : 'scatter';
    const most = usesGl ? MOST_GL_POINTS : MOST_SVG_POINTS;
    const shown = evenly(placed, most);
    const size = (shown.length > 3000 ? 3 : shown.length > 300 ? 5 : 8) * (this.z ? 0.55 : 1);
    const ofKind = kind => {
      const rows = shown.filter(row => kindOf(row) === kind);
      const look = kind === FRONT && rows.length ? this.shading(rows) : { color: kind.colour, opacity: 0.7 };
      return this.trace(rows, type, { size, ...(!this.z && { symbol: kind.symbol }), ...look }, { name: kind.name });
    };
    const marked = (rows, symbol) =>
      this.trace(
        rows.filter(row => kindOf(row).shown),
        type,
        { color: ORANGE, size: this.z ? 7 : 13, symbol },
      );
    const hasBaseline = data.baseline >= 0 && this.canPlace(data.baseline);
    const baselineLook = { color: '#222', size: this.z ? 7 : 14, symbol: 'cross' };
    const faded = selection.brushes.size ? evenly(selection.visible, most / 3) : [];
    const traces = [
      this.trace(faded, type, { color: GREY, size: size * 0.8, opacity: 0.5 }, { hoverinfo: 'skip' }),
      ...this.errorBars(
        shown.filter(row => kindOf(row) === FRONT),
        type,
      ),
      ...[...KINDS].reverse().map(ofKind),
      ...(hasBaseline ? [this.trace([data.baseline], type, baselineLook, { name: 'baseline' })] : []),
      marked(selection.pins, 'square-open'),
      marked([selection.chosen], 'diamond'),
    ];
    this.explain(shown.length, placed.length);
    const view = `${this.axes.map(column => [columns.indexOf(column), column.log])} ${selection.visible.length}`;
    const layout = {
      ...this.frame(),
      showlegend: false,
      font: { size: 11 },
      uirevision: view,
      selectionrevision: Math.random(),
    };
    await Plotly.react('scatter', traces, layout, { ...PLOT_CONFIG, modeBarButtonsToRemove: ['lasso2d'] });
    this.listen();
  },

  explain(drawn, placed) {
    const unplaced = selection.rows.length - placed;
    byId('scatter-note').textContent = [
      this.z ? 'Drag to turn.' : 'Drag a box to select.',
      'The diamond is the chosen design.',
      !this.z && this.axes.some(column => column.errors) && 'Bars are one standard error each way.',
      data.baseline >= 0 && this.canPlace(data.baseline) && 'The black cross is the baseline.',
      drawn < placed && `A subset is drawn: ${count(drawn)} of ${count(placed)} points.`,
      unplaced && `${count(unplaced)} have no value on these axes; choose variables to see them.`,
      this.axes.some(column => column.clipped) && 'Infinite values and penalties are drawn at the ends of the axes.',
      webGl === false && 'A third axis needs WebGL, which is off in this browser.',
    ]
      .filter(Boolean)
      .join(' ');
  },

  menu(name, isOptional) {
    const choices = plottable.slice(0, MOST_MENU_ITEMS);
    const onchange = event => {
      this[name] = name === 'z' && !hasWebGl() ? undefined : choices[event.target.value];
      showAll();
    };
    const options = choices.map((column, value) =>
      element('option', { value, selected: column === this[name] }, column.name),
    );
    const none = isOptional ? [element('option', { value: -1 }, 'none')] : [];
    const select = element('select', { id: `axis-${name}`, onchange }, ...none, ...options);
    return element(
      'span',
      {},
      element('label', {}, `${name} `, select),
      ...(this[name]?.numeric ? [logSwitch(this[name], `log-${name}`)] : []),
    );
  },

  showMenus() {
    byId('axes').replaceChildren(this.menu('x'), this.menu('y'), this.menu('z', true), this.menu('colour', true));
  },

  listen() {
    for (const event of ['plotly_click', 'plotly_selected']) byId('scatter').removeAllListeners(event);
    byId('scatter').on('plotly_click', event => choose(event.points[0].customdata));
    byId('scatter').on('plotly_selected', event => {
      if (!event?.range) return;
      for (const name of ['x', 'y'])
        selection.brushes.set(
          this[name],
          [...event.range[name]].sort((a, b) => a - b),
        );
      setTimeout(showSelection);
    });
  },
};

function logSwitch(column, id) {
  const toggle = isOn => {
    column.wantsLog = isOn;
    showAll();
  };
  const title = column.canLog ? '' : 'Not all of its values are above 0';
  return element(
    'label',
    { title },
    checkbox(column.log, toggle, { disabled: !column.canLog, ...(id && { id }) }),
    'log',
  );
}
