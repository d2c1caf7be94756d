// The server's clock. This computer's own date and time are never read.

const SAMPLES = 10;
let offsets = [];

/** A reading arrives late and never early, so the greatest recent offset is the truest. */
export function setClock(serverTime) {
  offsets = [...offsets.slice(1 - SAMPLES), Date.parse(serverTime) - performance.now()];
}

export const secondsUntil = (iso) => (Date.parse(iso) - (performance.now() + Math.max(...offsets))) / 1000;

/** Rounded down, so that it never shows a second that is not there. */
export function countdownText(seconds) {
  const left = Math.max(0, Math.floor(seconds));
  const parts = [Math.floor(left / 60) % 60, left % 60].map((part) => String(part).padStart(2, "0"));
  return (left >= 3600 ? [Math.floor(left / 3600), ...parts] : parts).join(":");
}
