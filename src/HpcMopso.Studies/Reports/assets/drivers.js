// What drives each objective, and how far that can be trusted.
'use strict';

function trustIn({ skill, points, modelled, damped, entangled }) {
  const isAmple = points >= 5 * run.variables.length && !damped && !entangled.length;
  const plainVerdict = skill >= 0.2 ? 'A rough guide' : 'Do not rely on it';
  if (!modelled) return `${plainVerdict}: the strongest variable alone explains ${percent(skill)}.`;
  const verdict =
    skill < 0.5 || points < 10
      ? 'Do not rely on it'
      : skill >= 0.85 && isAmple && sources[0].hasHistory
        ? 'Trustworthy'
        : 'A rough guide';
  return `${verdict}: the model explains ${percent(skill)} of the variation in points left out.`;
}

function caveatsOn({ more, moreShare, damped, entangled }) {
  return [
    more && `${count(more)} more ${more > 1 ? 'variables have' : 'variable has'} ${percent(moreShare)}.`,
    damped && `${count(damped)} extreme values were damped, so whatever causes them matters more than is shown.`,
    ...entangled.map(set => `The data cannot tell apart the effects of ${someOf(set)}, which move together.`),
  ].filter(Boolean);
}

function showDrivers() {
  if (!data.drivers?.length) return;
  const bar = (name, share) =>
    element(
      'div',
      { className: 'share' },
      name,
      element('span', {}, element('i', { style: `width: ${100 * share}%` })),
      element('b', {}, percent(share)),
    );
  const panel = driver => {
    const bars = driver.names.map((name, i) => [name, driver.shares[i]]).filter(([, share]) => share >= 0.005);
    const note = bars.length ? [trustIn(driver), ...caveatsOn(driver)].join(' ') : 'No variable was seen to change it.';
    return element(
      'div',
      {},
      element('h3', {}, driver.objective),
      ...bars.map(([name, share]) => bar(name, share)),
      element('p', { className: 'note' }, note),
    );
  };
  const [{ modelled, points }] = data.drivers;
  byId('influence').hidden = false;
  byId('drivers').append(...data.drivers.map(panel));
  byId('drivers-note').textContent =
    (modelled
      ? `Shares of the total effects in a Gaussian-process model of ${count(points)} evaluations. `
      : `Shares of what each variable explains alone, over ${count(points)} evaluations. ` +
        'This misses how they act together. ') +
    (sources[0].hasHistory
      ? 'They hold for the region that the run has tried.'
      : 'Only the front was recorded, so they show what moves along it.');
}
