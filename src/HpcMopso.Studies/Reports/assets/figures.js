// The counterparts of the paper's Figures 1 to 4. Fronts are drawn in projection, so that the page needs no WebGL.
'use strict';

const [BLUE, ORANGE, GREY] = ['blue', 'chosen', 'ghost'].map(themed);
const project = ([a, b, c]) => [((b - a) * Math.sqrt(3)) / 2, c - (a + b) / 2];
const projected = points => ({ x: points.map(point => project(point)[0]), y: points.map(point => project(point)[1]) });

function frontChart(parent, run) {
  const corner = (d, length) => [0, 1, 2].map(i => (i === d ? length : 0));
  const reach = Math.max(run.extent, ...run.points.flat()) * 1.12;
  const edge = t =>
    run.extent < 1 ? [0.5 - t / 2, t / 2] : [Math.cos((t * Math.PI) / 2), Math.sin((t * Math.PI) / 2)];
  const outline = [0, 1, 2].flatMap(d =>
    Array.from({ length: 21 }, (_, i) => [0, 1, 2].map(k => edge(i / 20)[(k - d + 3) % 3] ?? 0)),
  );
  const traces = [
    ...[0, 1, 2].map(d => ({
      ...projected([[0, 0, 0], corner(d, reach)]),
      mode: 'lines+text',
      text: ['', `f${d + 1} = ${reach.toPrecision(2)}`],
      textposition: d < 2 ? 'bottom center' : 'top center',
      line: { color: GREY, width: 1 },
      cliponaxis: false,
    })),
    { ...projected(run.points), mode: 'markers', marker: { color: BLUE, size: 2.5 } },
    { ...projected(outline), mode: 'lines', line: { color: ORANGE, width: 1 } },
  ];
  const layout = {
    xaxis: { visible: false },
    yaxis: { visible: false, scaleanchor: 'x' },
    hovermode: false,
    margin: { l: 8, r: 8, t: 14, b: 14 },
  };
  const subset = run.points.length < run.size ? `, ${count(run.points.length)} drawn` : '';
  return smallChart(parent, `${run.label}: ${count(run.size)} members${subset}`, traces, layout);
}

const growthChart = (parent, run) =>
  smallChart(parent, `${run.label}: archive growth`, [lineTrace(run.generations, run.growth)], {
    xaxis: axis('generation'),
    yaxis: axis('members'),
  });

const distanceChart = (parent, run) =>
  smallChart(
    parent,
    `${run.label}: distances to the true front`,
    [{ type: 'bar', x: run.bins, y: run.counts, marker: { color: BLUE } }],
    { xaxis: axis('log10 of the distance'), yaxis: axis('members'), bargap: 0.05 },
  );

function figure(title, note, perRow, fill) {
  const grid = element('div', { className: 'grid', style: `grid-template-columns: repeat(${perRow}, 1fr)` });
  byId('figures').append(
    element('section', {}, element('h2', {}, title), element('p', { className: 'note' }, note), grid),
  );
  return fill(grid);
}

function pathCharts(grid, { label, path, generations, growth }) {
  const steps = path[0].map((_, t) => t);
  return [
    ...path.map((values, k) =>
      smallChart(grid, `${label}: x${k + 1}`, [lineTrace(steps, values)], {
        xaxis: axis('generation'),
        yaxis: { range: [-0.02, 1.02] },
      }),
    ),
    growthChart(grid, { label, generations, growth }),
  ];
}

const MEDIAN = 'Each is the run with the median GD. The orange line is the edge of the true front.';
const guideRules = runs => grid =>
  runs.flatMap(run => [frontChart(grid, run), growthChart(grid, run), distanceChart(grid, run)]);
const charts = [
  ...figure('Figure 1: guide rules on DTLZ1', MEDIAN, 3, guideRules(data.dtlz1)),
  ...figure('Figure 2: guide rules on DTLZ3', MEDIAN, 3, guideRules(data.dtlz3)),
  ...figure(
    'Figure 3: DTLZ2 as it is, and with f2 multiplied by 20',
    'All four use the first seed. Rescaled fronts are scaled back. PROB does not notice the change at all.',
    4,
    grid => data.rescaling.flatMap(run => [frontChart(grid, run), distanceChart(grid, run)]),
  ),
  ...figure(
    'Figure 4: one particle on DTLZ1, under SHR and RES',
    'The first particle of the first seed. The optimum has x3 to x7 at 0.5.',
    4,
    grid => data.paths.flatMap(run => pathCharts(grid, run)),
  ),
];
document.title = 'The paper, reproduced · HpcMopso';
byId('summary').textContent = data.summary;
byId('tables').textContent = data.tables;
Promise.all(charts.map(draw => draw())).then(() => {
  document.body.dataset.ready = 'true';
});
