// The server's clock. This computer's own date and time are never read.

const SAMPLES = 10;
let offsets = [];

/** A reading arrives late and never early, so the greatest recent offset is the truest. */
export function setClock(reading) {
  offsets = [...offsets.slice(1 - SAMPLES), Date.parse(reading) - performance.now()];
}

const now = () => performance.now() + Math.max(...offsets);

export const serverTime = () => new Date(now()).toISOString();
export const secondsUntil = (iso) => (Date.parse(iso) - now()) / 1000;

/** Rounded down, so that it never shows a second that is not there. */
export function countdownText(seconds) {
  const left = Math.max(0, Math.floor(seconds));
  const parts = [Math.floor(left / 60) % 60, left % 60].map((part) => String(part).padStart(2, "0"));
  return (left >= 3600 ? [Math.floor(left / 3600), ...parts] : parts).join(":");
}
