// A CUR auction's rounds, phases, confirmations and submission periods, as the journal's entries move them.

/** @import { Json } from "./encoding.js" */
/** @import { Entry } from "./dossier.js" */
import { insist, microseconds } from "./encoding.js";

const PHASES = ["initial_information", "submission", "post_validation", "processing", "provisional_results", "final_results"];

export class Timetable {
  round = 0;
  phase = "";
  endsAt = "";
  /** @type {{ start: string, end: string }[]} */
  periods = [];
  /** @type {Set<string>} the actions given in this phase */
  given = new Set();
  /** @type {Set<string>} */
  openComplaints = new Set();

  /** @param {Json} terms */
  constructor(terms) {
    this.terms = terms;
  }

  /** @param {string} time */
  wasOpenAt(time) {
    return this.periods.some(({ start, end }) => start <= time && time < end);
  }

  /** @param {Entry} entry @param {boolean} hasProvisionalResult */
  read({ action, at, content }, hasProvisionalResult) {
    const opensRound = action === "round_opened" || (action === "waiting" && content.waiting_for === "closing_price");
    const period = this.phase === "submission" && this.periods.at(-1);
    this.given.add(action);
    if (action === "started" || (opensRound && this.phase === "final_results")) {
      this.insistOver(at);
      this.round += 1;
      this.periods = [];
      this.begin("initial_information", at, "");
    } else if (action === "phase_started") {
      this.checkStart(at, content, hasProvisionalResult);
      this.begin(content.phase, at, content.ends_at);
    } else if (action === "reopened") {
      insist(this.terms.blind_validation && this.phase === "post_validation", gettext("This cannot happen at this point of the auction."));
      this.begin("submission", at, content.ends_at);
    } else if (action === "extended") {
      this.endsAt = content.ends_at;
      if (period) period.end = content.ends_at;
    } else if (action === "resumed") {
      this.endsAt = content.ends_at ?? "";
      if (period && this.endsAt > at) this.periods.push({ start: at, end: this.endsAt });
    } else if (action === "suspended" || action === "ended") {
      if (period && at < period.end) period.end = at;
    } else if (action === "complained" || action === "complaint_entered") {
      this.openComplaints.add(content.bid);
    } else if (action === "complaint_upheld" || action === "complaint_dismissed") {
      insist(this.openComplaints.delete(content.bid), gettext("This cannot happen at this point of the auction."));
    }
  }

  /** @param {string} phase @param {string} at @param {string} endsAt */
  begin(phase, at, endsAt) {
    this.phase = phase;
    this.endsAt = endsAt;
    this.given.clear();
    if (phase === "submission") this.periods.push({ start: at, end: endsAt });
  }

  /** @param {string} at */
  insistOver(at) {
    insist(at >= this.endsAt, gettext("A phase does not have the length announced."));
  }

  /** @param {string} at @param {Json} started @param {boolean} hasProvisionalResult */
  checkStart(at, started, hasProvisionalResult) {
    const isFirstAgain = started.phase === PHASES[0] && this.phase === PHASES[0];
    const follows = isFirstAgain || PHASES[PHASES.indexOf(this.phase) + 1] === started.phase;
    insist(follows && started.round === this.round, gettext("This cannot happen at this point of the auction."));
    const length = microseconds(started.ends_at) - microseconds(at);
    insist(length === this.terms.phase_seconds[started.phase] * 1e6, gettext("A phase does not have the length announced."));
    if (!isFirstAgain) this.insistOver(at);
    if (this.terms.supervised) insist(this.isConfirmed(hasProvisionalResult), gettext("A supervised round went on unconfirmed."));
  }

  /** @param {boolean} hasProvisionalResult */
  isConfirmed(hasProvisionalResult) {
    if (this.phase === "post_validation") return this.given.has("confirmed") && !this.openComplaints.size;
    if (this.phase !== "provisional_results" || !hasProvisionalResult) return true;
    const needsRegulator = this.terms.model === "single_round" || this.terms.regulator_validates;
    return this.given.has("confirmed") && (!needsRegulator || this.given.has("result_validated"));
  }
}
