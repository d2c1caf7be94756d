// The beat that moves every countdown, and that polls and reconnects.

const EVERY_MS = 200;

/** @type {(() => void)[]} */
const listeners = [];

function beat() {
  for (const listener of listeners) listener();
}

/** @param {() => void} listener */
export function onBeat(listener) {
  listeners.push(listener);
}

setInterval(beat, EVERY_MS);
// A browser slows a hidden tab's timers to one a minute, and leaves a worker's alone.
new Worker(new URL("beat_worker.js", import.meta.url)).addEventListener("message", beat);
