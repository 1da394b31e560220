// The one colour scale of all the views, and its legend.
'use strict';

const SHADE_COUNT = 24;
const CATEGORIES = ['blue', 'amber', 'teal', 'purple', 'green', 'pink', 'brown', 'grey'];

function shadeAt(place) {
  const [from, to] = (place < 0.5 ? [0, 1] : [1, 2]).map(stop => themed(`shade-${stop}`));
  const share = place < 0.5 ? 2 * place : 2 * place - 1;
  const channel = at => parseInt(from.substr(at, 2), 16) * (1 - share) + parseInt(to.substr(at, 2), 16) * share;
  return `rgb(${[1, 3, 5].map(channel).map(Math.round)})`;
}

/** Beyond those of the theme, hues go round by the golden angle. */
const categoryColour = place => (CATEGORIES[place] ? themed(CATEGORIES[place]) : `hsl(${137.5 * place} 55% 52%)`);
const paletteAsData = () => [state.colour, state.show, state.log, darkTheme.matches];

/** Gives a row's colour. Labels colour every kind of row, and numbers only the front. */
const palette = memo(paletteAsData, () => {
  const ofKinds = KINDS.map(kind => themed(kind.colour));
  const ofKind = row => ofKinds[data.kinds[row]];
  const column = byKey.get(state.colour);
  if (!column) return ofKind;
  const grey = themed('grey');
  if (hasFewLabels(column)) {
    const colours = column.labels.map((_, place) => categoryColour(place));
    return row => colours[column.values[row]] ?? grey;
  }
  const { places } = view.scaleOf(state.colour);
  const shades = Array.from({ length: SHADE_COUNT + 1 }, (_, i) => shadeAt(i / SHADE_COUNT));
  return row => (kindOf(row) === FRONT ? (shades[Math.round(SHADE_COUNT * places[row])] ?? grey) : ofKind(row));
});

const swatch = colour => element('span', { className: 'swatch', style: `background: ${colour}` });

const showLegend = memo(paletteAsData, () => {
  const column = byKey.get(state.colour);
  if (!column) return refill('legend');
  const name = element('span', {}, `${column.title}:`);
  if (hasFewLabels(column)) {
    const entry = (label, place) => element('span', {}, swatch(categoryColour(place)), label);
    return refill('legend', name, column.labels.map(entry));
  }
  const scale = view.scaleOf(state.colour);
  const ends = [scale.least, scale.most];
  const [low, high] = column.labels ? ends.map(place => column.labels[place]) : spellApart(ends);
  const style = `background: linear-gradient(90deg, ${[0, 0.5, 1].map(shadeAt)})`;
  const ramp = element('span', {}, low, element('span', { className: 'ramp', style }), high);
  return refill('legend', name, ramp, scale.log && note('log scale'));
});
