// The switches for kinds of row, axes and scales.
'use strict';

const KIND_MEANINGS = {
  'left out': 'On the front of its run, but outside what this page was made for',
  tied: 'As good as a design of the front, and no better',
  single: 'One result of a noisy run, which may look better than the front by luck',
  excluded: 'Outside the bounds or the cheap limits of the problem',
};

const showKinds = isOn => kind => ({
  show: toggled(state.show, kind.name, isOn),
  ...(isOn && axesFor(kind.rows, state)),
});

function kindSwitch(kind) {
  const toggle = isOn => update(showKinds(isOn)(kind));
  return element(
    'label',
    { title: KIND_MEANINGS[kind.name] ?? '' },
    checkbox(state.show.includes(kind.name), toggle, { id: `show-${kind.name.replace(' ', '-')}` }),
    element('span', { className: `swatch ${kind.shape}`, style: `background: var(--${kind.colour})` }),
    `${kind.name} (${count(kind.total)})`,
  );
}

function logSwitch(column, id) {
  const toggle = isOn => update({ log: toggled(state.log, column.key, isOn) });
  const properties = { id, 'aria-label': `Log scale for ${column.name}` };
  return element('label', {}, checkbox(state.log.includes(column.key), toggle, properties), 'log');
}

function axisMenu(name, isOptional) {
  const column = byKey.get(state[name]);
  const choices = [...new Set([...plottable.slice(0, MOST_MENU_ITEMS), column])].filter(Boolean);
  const select = element(
    'select',
    { id: `axis-${name}`, onchange: event => update({ [name]: event.target.value }) },
    isOptional && element('option', { value: '' }, 'none'),
    choices.map(own => element('option', { value: own.key, selected: own === column }, own.name)),
  );
  return element(
    'span',
    {},
    element('label', {}, `${name} `, select),
    column?.numeric && logSwitch(column, `log-${name}`),
  );
}

function axisChoice(column) {
  const toggle = isOn => update({ axis: toggled(state.axis, column.key, isOn) });
  const isShown = state.axis.includes(column.key);
  return element(
    'span',
    {},
    element('label', {}, checkbox(isShown, toggle, { id: `choice-${column.index}` }), column.name),
    isShown && column.numeric && [' (', logSwitch(column, `log-${column.index}`), ')'],
  );
}

const showSwitches = memo(
  () => [state.x, state.y, state.z, state.colour, state.show, state.log, state.axis],
  () => {
    refill('kinds', presentKinds.length > 1 ? presentKinds.map(kindSwitch) : []);
    refill('axes', axisMenu('x'), axisMenu('y'), axisMenu('z', true), axisMenu('colour', true));
    refill('choices', plottable.slice(0, MOST_MENU_ITEMS).map(axisChoice));
  },
);

function showMenus() {
  showSwitches();
  byId('zoom').checked = state.zoom;
  byId('camera').hidden = !state.z;
  for (const name of ['turn', 'tilt']) byId(name).value = state[name];
}

function prepareMenus() {
  byId('zoom').onchange = event => update({ zoom: event.target.checked });
  for (const name of ['turn', 'tilt']) byId(name).oninput = event => update({ [name]: Number(event.target.value) });
}
