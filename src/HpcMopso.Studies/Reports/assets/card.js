// The chosen design, and the pinned ones side by side.
'use strict';

const MOST_REPLICATES = 12;
const CARD_LINES = linesOf(listed.filter(column => !caseOf(column)));
const PIN_LINES = linesOf(listed);
const emphasisIn = lines => i => (lines[i].single?.sense ? 'objective' : '');
const togglePin = key => update({ pin: toggled(state.pin, key, !state.pin.includes(key)) });

function titleOf(row) {
  const kind = kindOf(row) === FRONT ? '' : `, ${kindOf(row).name}`;
  if (row === data.baseline) return `Baseline, ${kindOf(row).name}`;
  if (view.own() !== undefined || kindOf(row) === FAILED) return `Chosen design${kind}`;
  if (row === data.picked && run && !run.feasible) return 'Least-violating point';
  const { isKnee, isOfAll } = view.best();
  return `${isKnee ? 'Design at the knee' : 'The most even compromise'}${isOfAll ? '' : ' of the selection'}${kind}`;
}

function remarksOn(row) {
  const isPick = view.own() === undefined && view.best().isOfAll;
  return sentences(
    withRole('message')?.cells[row],
    isPick && data.scale.warnings,
    state.design && view.own() === undefined && 'The design that was chosen is not among those selected.',
  );
}

function showCases(row) {
  const inCase = (own, name) => own.filter(column => caseOf(column) === name).map(column => valueOf(column, row));
  const rows = [...BY_CASE].map(([stem, own]) => [wrappable(stem), ...CASES.map(name => inCase(own, name))]);
  fillTable('cases', rows.length ? ['Case', ...CASES] : [], rows);
}

function showReplicates(row) {
  const all = replicatesOf(row);
  const line = own => [idColumn.cells[own], ...objectives.map(column => column.show(own))];
  const heading = all.length > MOST_REPLICATES ? `${MOST_REPLICATES} of its ${all.length} results` : 'Its results';
  const names = objectives.map(column => wrappable(column.name));
  fillTable('replicates', all.length ? [heading, ...names] : [], all.slice(0, MOST_REPLICATES).map(line));
}

function showDesign(row) {
  const folder = data.folders[row];
  const href = `./${folder?.split('/').map(encodeURIComponent).join('/')}/`;
  function cells(line) {
    const gain = line.single && gainOverBaseline(line.single, row);
    return [
      wrappable(line.title),
      [
        lineValue(line, row),
        gain && element('small', {}, `${gain} than the baseline`.replace('equal than', 'equal to')),
      ],
    ];
  }
  setText('cause', remarksOn(row));
  refill('folder', folder ? ['Its files are in ', element('a', { href }, folder)] : []);
  fillTable('design', [], CARD_LINES.map(cells), emphasisIn(CARD_LINES));
  showCases(row);
  showReplicates(row);
  setText('pin', state.pin.includes(keyOf(row)) ? 'Unpin' : 'Pin');
}

const showCard = memo(
  () => [view.chosen(), view.own(), view.best(), state.design, state.pin],
  () => {
    const row = view.chosen();
    const isNone = row === undefined;
    const values = () => objectives.map(column => `${column.name} ${column.show(row)}`).join(', ');
    setText('design-title', isNone ? 'No design is within the limits' : titleOf(row));
    setText('brief-text', isNone ? 'No design is within the limits' : `${nameOf(row)}: ${values()}`);
    byId('to-best').hidden = !state.design;
    byId('card-body').hidden = byId('pin').hidden = isNone;
    if (!isNone) showDesign(row);
  },
);

/** Each value after the first design's says how it differs from that one. */
const showPins = memo(
  () => state.pin,
  () => {
    const pins = view.pins();
    const lost = state.pin.length - pins.length;
    function cell(line, row) {
      const gain = line.single?.numeric && line.single !== idColumn && gainOver(pins[0], line.single, row);
      return [lineValue(line, row), gain && element('small', {}, gain)];
    }
    function heading(row) {
      const unpin = () => (togglePin(keyOf(row)), byId(state.pin.length ? 'export-pins' : 'pin').focus());
      const name = `${nameOf(row)}${kindOf(row) === FRONT ? '' : `, ${kindOf(row).name}`} `;
      return [name, button('Unpin', unpin, { 'aria-label': `Unpin ${nameOf(row)}` })];
    }
    const rows = PIN_LINES.map(line => [wrappable(line.title), ...pins.map(row => cell(line, row))]);
    byId('pinned').hidden = !state.pin.length;
    setText('pins-note', lost ? `This page does not hold ${lost} of the pinned designs.` : '');
    fillTable('pins', ['Column', ...pins.map(heading)], rows, emphasisIn(PIN_LINES));
  },
);

function prepareCard() {
  byId('pin').onclick = () => togglePin(keyOf(view.chosen()));
  byId('to-card').onclick = () => byId('design-title').focus();
  byId('to-baseline').hidden = data.baseline < 0;
  byId('to-baseline').onclick = () => choose(data.baseline);
  byId('to-best').onclick = () => (update({ design: '' }), byId('design-title').focus());
}
