// A page that `report --watch` keeps writing loads itself again, except while someone is at work in it.
'use strict';

const RELOAD_SECONDS = 5,
  IDLE_SECONDS = 30;

function followRun() {
  const written = new Date(1000 * data.written).toLocaleString();
  let busyUntil = 0;
  const isPaused = () => selection.brushes.size > 0 || Date.now() < busyUntil;
  const describePage = () => {
    const next = isPaused() ? 'Updates are paused while you explore or have a selection.' : 'It updates itself.';
    byId('live').textContent = `This page was written at ${written}. ${data.watched ? next : ''}`;
  };
  describePage();
  if (!data.watched) return;
  for (const name of ['pointerdown', 'keydown', 'wheel'])
    addEventListener(name, () => (busyUntil = Date.now() + 1000 * IDLE_SECONDS), { capture: true });
  setInterval(() => (isPaused() ? describePage() : location.reload()), 1000 * RELOAD_SECONDS);
}
