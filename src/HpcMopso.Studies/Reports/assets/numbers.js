// Numbers as text, and the ticks of an axis.
'use strict';

const USUAL_DIGITS = 4,
  ALL_DIGITS = 17;
const count = n => n.toLocaleString('en');
const counted = (n, thing) => `${count(n)} ${thing}${n === 1 ? '' : 's'}`;
const exponentOf = value => Math.floor(Math.log10(Math.abs(value)));

/** NaN unless the text is a decimal number or an infinity. */
function toNumber(cell) {
  const text = cell.trim();
  if (/^[-+]?inf(inity)?$/i.test(text)) return text[0] === '-' ? -Infinity : Infinity;
  return text === '' || /^0[box]/i.test(text) ? NaN : Number(text);
}

/** With all the digits before the point, and an exponent only for the tiny and the vast. */
function spell(value, digits = USUAL_DIGITS) {
  if (!Number.isFinite(value) || value === 0) return String(value).replace('Infinity', 'inf');
  const isPlain = Math.abs(value) >= 1e-4 && Math.abs(value) < 1e15;
  const kept = Math.max(digits, isPlain ? 1 + exponentOf(value) : 1);
  const rounded = kept >= ALL_DIGITS ? value : Number(value.toPrecision(kept));
  return isPlain ? String(rounded) : rounded.toExponential();
}

/** The digits with which a value's last place is no coarser than a gap. */
const digitsFor = (value, gap) => (gap > 0 && gap < Infinity ? 1 + exponentOf(value) - exponentOf(gap) : 1);

/** Only none is 0%, and only all is 100%. */
function percent(share) {
  if (share > 0 && share < 0.005) return 'under 1%';
  return share >= 0.995 && share < 1 ? 'over 99%' : `${Math.round(100 * share)}%`;
}

/** Round values within a range: about as many as are wanted. */
function evenTicks(least, most, wanted, isWhole = false) {
  const rough = most / wanted - least / wanted;
  if (!(rough > 0)) return [least];
  const unit = 10 ** exponentOf(rough);
  const step = Math.max(isWhole ? 1 : 0, unit * [1, 2, 5, 10].find(factor => 1.4 * factor * unit >= rough));
  const all = Array.from({ length: 2 * wanted + 1 }, (_, i) => (Math.ceil(least / step) + i) * step);
  const exact = value => Number(spell(value, digitsFor(value, step) + 1));
  const ticks = [...new Set(all.map(exact))].filter(value => value >= least && value <= most);
  return ticks.length > 1 ? ticks : [least, most];
}

/** Powers of ten within a range of positive values, with their doubles and halves if there are few. */
function logTicks(least, most, wanted) {
  const [first, last] = [least, most].map(exponentOf);
  const stride = Math.ceil((last - first + 1) / (wanted + 1));
  const factors = last - first < 3 ? [1, 2, 5] : [1];
  const powers = Array.from({ length: last - first + 1 }, (_, i) => first + i).filter(power => power % stride === 0);
  const all = powers.flatMap(power => factors.map(factor => Number(`${factor}e${power}`)));
  return all.filter(value => value >= least && value <= most);
}

/** Ascending values, each with the digits that tell it from its neighbours. */
function spellApart(values) {
  const gapAt = i => Math.min(values[i] - (values[i - 1] ?? -Infinity), (values[i + 1] ?? Infinity) - values[i]);
  return values.map((value, i) => spell(value, Math.max(USUAL_DIGITS, digitsFor(value, gapAt(i)))));
}
