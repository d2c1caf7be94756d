// A member's position in one lot: what the server says of it, what is typed for it, and what is on its way.

import { secondsUntil, serverTime } from "../clock.js";
import { pageUser } from "../page_user.js";
import { spelling } from "./amounts.js";
import { BidRows } from "./bid_rows.js";
import { bidFaults } from "./bid_rules.js";
import { store } from "./storage.js";

/** @import { Answer, Bid, Lot, OwnBid, Plan, Reason, View } from "./types.js" */

/**
 * @typedef {object} Source what a bid no longer shows of the curve that filled the form, and the review must still say
 * @property {string} bid its spelling
 * @property {number} belowPlan
 * @property {string[]} prices
 * @property {string[]} passedOver why each row of a file was not used
 *
 * @typedef {{bid: Bid, decidedAt: string, isRetried: boolean}} Attempt
 * @typedef {{code?: string, detail?: string, bid: Bid, decidedAt: string, learntAt: string}} Failure of a request that was not judged
 * @typedef {{mayAct: boolean, plans: any, onChange: () => void}} Room
 */

const BEFORE_RESULTS = ["initial_information", "submission", "post_validation", "processing"];
const PUSH_LAG_MS = 2000;
const NOTHING_STAYS = { closing_quantity: 0, exits: [] };

/** @param {View} view */
export const takesBids = (view) => view.status === "running" && view.phase === "submission" && secondsUntil(view.phase_ends_at) > 0;

/** @param {View} view */
export const isBeforeResults = (view) => BEFORE_RESULTS.includes(view.phase ?? "");

export class Position {
  /** @type {Source | null} */ source = null;
  /** @type {Attempt | null} */ attempt = null;
  /** @type {Failure | null} */ failure = null;
  /** @type {Answer | null} */ lastAnswer = null;
  /** Those that the last check found. @type {Reason[]} */ faults = [];
  /** What the form says of the file or the plan that filled it. @type {Node[]} */ origin = [];
  /** Counts what the seller does, so that a slow answer cannot overwrite something newer. */ turn = 0;
  answeredAt = "";
  isEdited = false;

  /** @param {View} view @param {Lot} lot @param {Room} room */
  constructor(view, lot, room) {
    this.view = view;
    this.lot = lot;
    this.room = room;
    this.rows = new BidRows(view, lot);
    this.beginRound();
  }

  get draft() {
    return store("sessionStorage", ["draft", this.view.id, pageUser, this.lot.contract, this.view.round].join(" "));
  }

  beginRound() {
    const draft = this.draft.load();
    this.attempt = this.lastAnswer = null;
    this.source = draft?.source ?? null;
    this.failure = draft?.failure ?? null;
    this.isEdited = Boolean(draft);
    this.forgetRemarks();
    if (draft) this.rows.typed = draft.typed;
  }

  /** @param {View} view @param {Lot} lot */
  update(view, lot) {
    const isNewRound = view.round !== this.view.round;
    const isCorrected = lot.opening_quantity !== this.lot.opening_quantity;
    // From then on only the site is believed, or a bid that it has lost would still look as if it were in.
    const isAnswerOld = Date.parse(view.server_time) > Date.parse(this.answeredAt) + PUSH_LAG_MS;
    if (isAnswerOld || lot.bids.some((bid) => bid.id === this.lastAnswer?.receipt?.id)) this.lastAnswer = null;
    this.view = view;
    this.lot = this.rows.lot = this.withLastAnswer(lot);
    if (isNewRound) this.beginRound();
    else if (isCorrected) this.forgetRemarks();
    if (this.failure && this.isMadeGood(this.failure)) {
      this.failure = null;
      if (this.isUnsent) this.saveDraft();
      else this.discard();
    }
    if (!this.isEdited) this.rows.fill(this.bidThatCounts ?? NOTHING_STAYS);
  }

  /** The server's answer to a bid may come before the push that shows it. @param {Lot} lot @returns {Lot} */
  withLastAnswer(lot) {
    const { receipt, status = "", reasons = [], warnings = [] } = this.lastAnswer ?? {};
    if (!receipt || receipt.round !== this.view.round || !isBeforeResults(this.view)) return lot;
    if (lot.bids.some((bid) => bid.id === receipt.id || bid.arrived_at > receipt.arrived_at)) return lot;
    /** @type {OwnBid} */
    const bid = { ...receipt, status, reasons, warnings, placed_by: pageUser, complaint: null, may_complain: false };
    const bids = [bid, ...lot.bids];
    return status === "accepted" ? { ...lot, bids, bid: bid.content, bid_details: bid } : { ...lot, bids };
  }

  /** By a later bid, or because the request had arrived after all. @param {Failure} failure */
  isMadeGood({ bid, decidedAt, learntAt }) {
    const standing = this.lot.bid_details;
    if (!standing) return false;
    const since = spelling(standing.content) === spelling(bid) ? decidedAt : learntAt;
    return Date.parse(standing.arrived_at) >= Date.parse(since);
  }

  /** @returns {Plan | undefined} */
  get plan() {
    return this.room.plans.of(this.lot.contract);
  }

  /** What the member holds now: once a round's results are out, what it kept. */
  get held() {
    const { lot } = this;
    return (lot.excess_band ? lot.history.at(-1)?.closing_quantity : lot.opening_quantity) ?? 0;
  }

  get sellsOn() {
    return this.lot.status === "open" && this.lot.side === "sell" && this.held > 0 && !this.view.ended_at;
  }

  /** Whether it has something to bid with in a round that is under way. */
  get isBidding() {
    return this.sellsOn && this.lot.closing_price !== null && isBeforeResults(this.view);
  }

  get hasForm() {
    return this.sellsOn && this.room.mayAct && Boolean(this.view.round);
  }

  get isOpen() {
    return this.isBidding && this.room.mayAct && takesBids(this.view);
  }

  /** What the plan will bid when this round's submission opens. */
  get plannedBid() {
    const { plan, view } = this;
    const willBid = view.phase === "initial_information" && plan?.will_bid && plan.proposal?.round === view.round;
    return (willBid && plan.proposal?.bid) || null;
  }

  /** If the member does nothing more. Null is no offer. */
  get bidThatCounts() {
    return this.lot.bid ?? this.plannedBid ?? this.lot.default_bid;
  }

  /** The member's last bid, if it was rejected and no complaint has entered it. */
  get rejection() {
    const [last] = this.lot.bids;
    return last?.status === "rejected" && last.id !== this.lot.bid_details?.id ? last : null;
  }

  get hasFailed() {
    return Boolean(this.failure || this.rejection);
  }

  /** Sending it again would only cost it its time priority. @param {Bid} bid */
  isAlreadySent(bid) {
    const sent = this.attempt?.bid ?? (!this.hasFailed && this.lot.bid);
    return Boolean(sent && spelling(sent) === spelling(bid));
  }

  get isUnsent() {
    if (!this.isEdited) return false;
    const { bid, problems } = this.rows.read();
    return problems.length > 0 || !this.isAlreadySent(bid);
  }

  /** Gives the typed bid, and marks what cannot be read in it, or else why the server would reject it. */
  check() {
    const { bid, problems } = this.rows.read();
    this.showFaults(problems.length ? [] : bidFaults(bid, this.view, this.lot));
    if (problems.length) this.rows.showProblems(problems);
    return bid;
  }

  /** @param {Reason[]} faults */
  showFaults(faults) {
    this.faults = faults;
    this.rows.showReasons(faults);
  }

  forgetRemarks() {
    this.turn += 1;
    this.origin = [];
    this.showFaults([]);
  }

  saveDraft() {
    this.draft.save({ typed: this.rows.typed, source: this.source, failure: this.failure });
  }

  /** Call it when the fields have changed. */
  edit() {
    this.isEdited = true;
    this.forgetRemarks();
    this.saveDraft();
  }

  /** @param {Bid} bid @param {Source | null} source */
  fill(bid, source = null) {
    this.rows.fill(bid);
    this.source = source;
    this.edit();
  }

  /** Back to what counts. */
  discard() {
    this.isEdited = false;
    this.source = this.failure = null;
    this.forgetRemarks();
    this.draft.drop();
  }

  /** A newer attempt takes the place of one that is still unanswered. @param {Bid} bid @param {string} decidedAt */
  begin(bid, decidedAt) {
    if (spelling(this.rows.read().bid) !== spelling(bid)) this.fill(bid);
    this.isEdited = true;
    this.failure = null;
    this.showFaults([]);
    this.saveDraft();
    this.attempt = { bid, decidedAt, isRetried: false };
    return this.attempt;
  }

  /** @param {Attempt} attempt @param {Answer} answer */
  settle(attempt, answer) {
    if (attempt !== this.attempt) return;
    this.attempt = null;
    const { bid, problems } = this.rows.read();
    const isAsSent = !problems.length && spelling(bid) === spelling(attempt.bid);
    if (!answer.receipt) {
      this.failure = { code: answer.code, detail: answer.detail, bid: attempt.bid, decidedAt: attempt.decidedAt, learntAt: serverTime() };
      this.saveDraft();
      return;
    }
    this.lastAnswer = answer;
    this.answeredAt = serverTime();
    if (isAsSent && answer.status === "accepted") this.discard();
    else if (isAsSent) this.rows.showReasons(answer.reasons ?? []);
  }
}
