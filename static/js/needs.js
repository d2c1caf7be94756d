// What needs the operator stands at the top of a control room. This adds a sound and the tab's title.

const TONES_HZ = [660, 880, 660];
const TONE_SECONDS = 0.16;
const STEADY_MS = 1500;

/** @type {AudioContext | undefined} */
let audio;
/** @type {Set<string> | undefined} */
let known;

/** A browser plays nothing on a page that has not been touched since it loaded. */
function chime() {
  if (navigator.userActivation && !navigator.userActivation.hasBeenActive) return;
  const context = (audio ??= new AudioContext());
  const volume = new GainNode(context, { gain: 0.15 });
  volume.connect(context.destination);
  TONES_HZ.forEach((frequency, index) => {
    const tone = new OscillatorNode(context, { frequency });
    tone.connect(volume);
    tone.start(context.currentTime + index * TONE_SECONDS);
    tone.stop(context.currentTime + (index + 0.8) * TONE_SECONDS);
  });
}

/** A request that is withdrawn lets the next one slide under the pointer, so none takes a click just then. */
function steadyRequests() {
  for (const request of document.querySelectorAll("#needs > [id^=request-]")) {
    request.animate({ pointerEvents: ["none", "none"] }, STEADY_MS);
  }
}

/** Call it after each redrawing. It sounds for what is new. @returns {string} the words for the tab's title */
export function noticeNeeds() {
  const present = [...document.querySelectorAll("#needs > [id]")].map((need) => need.id);
  if (known && present.some((id) => !known?.has(id))) chime();
  if (known && present.join() !== [...known].join()) steadyRequests();
  known = new Set(present);
  if (!present.length) return "";
  return `! ${gettext("Needs you")} (${present.length})`;
}
