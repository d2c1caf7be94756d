// A sound or a notification, if the seller wants one: when submission opens, and when a minute is left with no bid.

import { secondsUntil } from "../clock.js";
import { show } from "../dom.js";
import { say } from "../figures.js";
import { store } from "./storage.js";

const LAST_SECONDS = 60;
const TONE_SECONDS = 0.18;
const OPENING_HZ = [660, 880];
const WARNING_HZ = [880, 660, 880, 660];

export class Alerts {
  /** The choices are two checkboxes and a place for a remark. The warning is for screen readers, and always on. */
  constructor(choices, warning) {
    const { sound, notification } = choices.elements;
    Object.assign(this, { choices, warning, sound, notification, wasOpen: null, warnedOf: null });
    this.wanted = store("localStorage", "alerts");
    sound.checked = Boolean(this.wanted.load()?.sound);
    notification.checked = Boolean(this.wanted.load()?.notification) && window.Notification?.permission === "granted";
    choices.addEventListener("change", ({ target }) => this.choose(target));
    for (const gesture of ["click", "keydown"]) document.addEventListener(gesture, () => this.wakeAudio());
    this.wakeAudio();
  }

  /** A browser plays nothing on a page that has not been touched since it loaded. */
  wakeAudio() {
    if (!this.sound.checked) return;
    this.audio ??= new AudioContext();
    const remark = () => this.remark(this.audio.state === "suspended" && gettext("Click anywhere on this page to let it play sounds."));
    if (this.audio.state === "suspended") this.audio.resume().then(remark);
    remark();
  }

  remark(text) {
    show(this.choices.querySelector("[role=status]"), text);
  }

  async choose(box) {
    this.remark(null);
    if (box === this.sound) this.play(OPENING_HZ);
    else if (box.checked && (await window.Notification?.requestPermission()) !== "granted") {
      box.checked = false;
      this.remark(gettext("This browser does not allow notifications from this site."));
    }
    this.wanted.save({ sound: this.sound.checked, notification: this.notification.checked });
  }

  /** The lots are those that the member can bid in at this moment. */
  watch(view, lots) {
    this.choices.hidden = Boolean(view.ended_at) || !view.lots.some((lot) => lot.side === "sell");
    const opens = lots.length > 0 && this.wasOpen === false;
    this.wasOpen = lots.length > 0;
    if (opens) this.raise(view, gettext("Submission is open."), OPENING_HZ);
    const contracts = lots.filter((lot) => !lot.bid).map((lot) => lot.contract).join(", ");
    const isLate = contracts && secondsUntil(view.phase_ends_at) <= LAST_SECONDS;
    const text = isLate ? say(gettext("Less than a minute is left, and you have not bid in %(contracts)s."), { contracts }) : null;
    show(this.warning, text);
    if (!isLate || this.warnedOf === view.phase_ends_at) return;
    this.warnedOf = view.phase_ends_at;
    if (!opens) this.raise(view, text, WARNING_HZ);
  }

  /** No price or quantity: a notification may show on a locked screen. */
  raise(view, text, tones) {
    this.play(tones);
    if (!this.notification.checked) return;
    try {
      new Notification(view.name, { body: text });
    } catch {
      this.remark(gettext("This browser does not allow notifications from this site.")); // as on Android
    }
  }

  play(tones) {
    this.wakeAudio();
    if (!this.sound.checked || !(navigator.userActivation?.hasBeenActive ?? true)) return; // or it would sound late
    const { audio } = this;
    const volume = new GainNode(audio, { gain: 0.15 });
    volume.connect(audio.destination);
    tones.forEach((frequency, index) => {
      const tone = new OscillatorNode(audio, { frequency });
      tone.connect(volume);
      tone.start(audio.currentTime + index * TONE_SECONDS);
      tone.stop(audio.currentTime + (index + 0.8) * TONE_SECONDS);
    });
  }
}
