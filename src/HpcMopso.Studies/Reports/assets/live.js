// The page of a run that was still going: its age, and under `report --watch` its reloading.
'use strict';

const RELOAD_SECONDS = 5,
  // A reload waits this long after the last touch, and longer while a field or a menu has the focus.
  IDLE_SECONDS = 2,
  TYPING_SECONDS = 15;
const opened = Date.now();
const secondsSince = time => (Date.now() - time) / 1000;
const isWatched = () => Boolean(data.rewrittenWithin) && !document.documentElement.dataset.isCopy;

function ageText(seconds) {
  const units = Object.entries({ day: 86400, hour: 3600, minute: 60 });
  const [name, length] = units.find(([, own]) => seconds >= 2 * own) ?? ['second', 1];
  return counted(Math.max(0, Math.floor(seconds / length)), name);
}

function describeAge() {
  const age = secondsSince(1000 * data.written);
  const wasStale = opened / 1000 - data.written > 2 * data.rewrittenWithin;
  const watching = wasStale
    ? 'The command that kept it current has stopped, so the run may have gone on or ended.'
    : !byId('pause').checked && 'It updates itself.';
  const written = new Date(1000 * data.written).toLocaleString();
  const text = `This page was written ${ageText(age)} ago, at ${written}, while the run was going.`;
  setText('age', sentences(text, isWatched() && watching));
}

/** The address has the state. This keeps the rest: where the user was. */
function reload() {
  const scrolled = [...document.querySelectorAll('.scroll, .sideways')].map(box => [box.scrollLeft, box.scrollTop]);
  const { id, selectionStart } = document.activeElement;
  const menu = byId('new-limit').value;
  writeAddressNow();
  history.replaceState({ top: scrollY, scrolled, id, selectionStart, menu, isOpen: byId('choosing').open }, '');
  location.reload();
}

function returnToPlace() {
  if (!history.state) return;
  const { top, scrolled, id, selectionStart, menu, isOpen } = history.state;
  byId('choosing').open = isOpen;
  byId('new-limit').value = menu;
  document.querySelectorAll('.scroll, .sideways').forEach((box, i) => box.scrollTo(...(scrolled[i] ?? [0, 0])));
  byId(id)?.focus({ preventScroll: true });
  if (Number.isInteger(selectionStart)) byId(id)?.setSelectionRange(selectionStart, selectionStart);
  scrollTo(0, top);
}

function followRun() {
  let touched = 0;
  function isBusy() {
    const isTyping = document.activeElement.matches('select, input[type=text]');
    const isReading = !getSelection().isCollapsed;
    return isDragging || secondsSince(touched) < (isTyping || isReading ? TYPING_SECONDS : IDLE_SECONDS);
  }
  byId('live').hidden = false;
  byId('pause').parentNode.hidden = !isWatched();
  for (const name of ['pointerdown', 'keydown', 'wheel', 'touchmove'])
    addEventListener(name, () => (touched = Date.now()), { capture: true, passive: true });
  describeAge();
  setInterval(() => {
    describeAge();
    if (isWatched() && secondsSince(opened) >= RELOAD_SECONDS && !byId('pause').checked && !isBusy()) reload();
  }, 1000);
}
