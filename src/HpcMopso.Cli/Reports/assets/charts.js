// The scatter plot and the parallel coordinates.
'use strict';

const hasWebGl = Boolean(document.createElement('canvas').getContext('webgl'));
const MOST_POINTS = hasWebGl ? 15000 : 3000,
  MOST_LINES = 2000,
  MOST_AXES = 18;
const SHADES = [
  [0, '#173f8a'],
  [0.5, '#1f9e9a'],
  [1, '#c9c22a'],
];

const scatter = {
  x: plottable[0],
  y: plottable[1] ?? plottable[0],
  z: hasWebGl ? objectives[2] : undefined,
  colour: objectives[hasWebGl ? 3 : 2] ?? (hasWebGl ? objectives[2] : undefined),

  trace(rows, marker, more) {
    const along = column => rows.map(column.at);
    const place = this.z ? { type: 'scatter3d', z: along(this.z) } : { type: hasWebGl ? 'scattergl' : 'scatter' };
    return {
      ...place,
      x: along(this.x),
      y: along(this.y),
      customdata: rows,
      mode: 'markers',
      marker,
      hoverinfo: 'x+y+z',
      ...more,
    };
  },

  draw() {
    const shown = evenly(selection.rows, MOST_POINTS),
      brushed = selection.rows.length < data.rows;
    const size = (shown.length > 3000 ? 3 : shown.length > 300 ? 5 : 8) * (this.z ? 0.55 : 1);
    const ticks = column =>
      column.labels ? { tickvals: column.labels.map((_, i) => i), ticktext: column.labels.map(plain) } : {};
    const shade = !this.colour
      ? { color: BLUE }
      : {
          color: shown.map(this.colour.at),
          colorscale: SHADES,
          cmin: this.colour.least,
          cmax: this.colour.most,
          colorbar: {
            title: { text: plain(this.colour.title), side: 'right' },
            thickness: 12,
            len: 0.8,
            exponentformat: 'e',
            ...ticks(this.colour),
          },
        };
    const traces = [
      this.trace(
        brushed ? evenly(allRows, MOST_POINTS / 3) : [],
        { color: GREY, size: size * 0.8 },
        { hoverinfo: 'skip' },
      ),
      this.trace(shown, { size, ...shade }),
      this.trace([selection.chosen], {
        color: ORANGE,
        size: this.z ? 7 : 13,
        symbol: 'diamond',
        line: { color: 'white', width: 1 },
      }),
    ];
    const axes = { xaxis: axis(this.x.title, ticks(this.x)), yaxis: axis(this.y.title, ticks(this.y)) };
    const camera = { eye: { x: 1.75, y: 1.2, z: 0.8 }, center: { x: 0, y: 0, z: -0.2 } };
    const frame = this.z
      ? {
          scene: { ...axes, zaxis: axis(this.z.title, ticks(this.z)), aspectmode: 'cube', camera },
          margin: { l: 0, r: 0, t: 0, b: 0 },
        }
      : { ...axes, dragmode: 'select', hovermode: 'closest', selections: [], margin: { l: 56, r: 16, t: 24, b: 44 } };
    const view = [this.x, this.y, this.z].map(column => columns.indexOf(column)).join();
    const subset =
      shown.length < selection.rows.length
        ? ` A subset is drawn: ${count(shown.length)} of ${count(selection.rows.length)} points.`
        : '';
    byId('scatter-note').textContent =
      `${this.z ? 'Drag to turn.' : 'Drag a box to select.'} The diamond is the design shown beside.${subset}`;
    const config = { ...PLOT_CONFIG, modeBarButtonsToRemove: ['lasso2d'] };
    return Plotly.react(
      'scatter',
      traces,
      { ...frame, showlegend: false, font: { size: 11 }, uirevision: view, selectionrevision: Math.random() },
      config,
    );
  },
};

const parallel = {
  axes: plottable.slice(0, MOST_AXES),

  draw() {
    if (!hasWebGl) {
      byId('parallel').hidden = true;
      byId('parallel-note').textContent =
        'Parallel coordinates and the 3-D view need WebGL, which is off in this browser. ' +
        'Drag boxes in the plot above, on any pair of axes, to narrow the selection.';
      return Promise.resolve();
    }
    const shown = evenly(allRows, MOST_LINES),
      longest = Math.max(10, Math.floor(190 / this.axes.length));
    const dimensions = this.axes.map(column => {
      const pad = column.least < column.most ? 0 : Math.abs(column.least) / 10 || 1;
      return {
        label: plain(column.title.length > longest ? `${column.title.slice(0, longest - 1)}…` : column.title),
        values: shown.map(column.at),
        range: [column.least - pad, column.most + pad],
        constraintrange: selection.brushes.get(column),
        ...(column.labels
          ? { tickvals: column.labels.map((_, i) => i), ticktext: column.labels.map(plain) }
          : { tickformat: '.4~g' }),
      };
    });
    const line = { color: shown.map((scatter.colour ?? objectives[0]).at), colorscale: SHADES };
    const subset =
      shown.length < data.rows
        ? ` A subset is drawn: ${count(shown.length)} of ${count(data.rows)} lines; a brush selects among all of them.`
        : '';
    const cut =
      this.axes.length < plottable.length
        ? ` The first ${this.axes.length} of ${plottable.length} columns have axes.`
        : '';
    byId('parallel-note').textContent =
      `Drag along an axis to keep a range; click beside the range to let it go.${subset}${cut}`;
    const trace = {
      type: 'parcoords',
      dimensions,
      line,
      unselected: { line: { color: GREY, opacity: 0.25 } },
      labelfont: { size: 12 },
      tickfont: { size: 10 },
    };
    return Plotly.react(
      'parallel',
      [trace],
      { margin: { l: 64, r: 56, t: 48, b: 28 } },
      { ...PLOT_CONFIG, displayModeBar: false },
    );
  },

  readBrushes() {
    byId('parallel').data[0].dimensions.forEach(({ constraintrange: ranges }, i) => {
      if (ranges?.length) selection.brushes.set(this.axes[i], Array.isArray(ranges[0]) ? ranges : [ranges]);
      else selection.brushes.delete(this.axes[i]);
    });
  },
};
