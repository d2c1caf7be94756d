// Running a CUR auction again from its journal.

/** @import { Json } from "./encoding.js" */
/** @import { Entry, Journal } from "./dossier.js" */
/** @import { RoundPrices, StoredBid } from "./bids.js" */
/** @import { DemandLine } from "./clearing.js" */
import { cents, insist, isSame, microseconds, picked } from "./encoding.js";
import { entryPlace, within } from "./dossier.js";
import { countingBids, keepsTheRules } from "./bids.js";
import { computeRound } from "./clearing.js";
import { Timetable } from "./timetable.js";

/**
 * @typedef {object} Lot
 * @property {Json} announced
 * @property {string[]} plan
 * @property {DemandLine[]} demand
 * @property {Map<string, number>} held
 * @property {RoundPrices | null} round the last that opened
 * @property {number} processed the last round that was
 * @property {Json | null} result
 * @property {"open" | "provisional" | "final" | "cancelled"} state
 */
/** @typedef {{ round: RoundPrices, processed: Json, sellers: Set<string>, buyers: Set<string> }} LotRound */
/** @typedef {{ lots: Map<string, Lot>, roundsByHead: Map<string, LotRound[]> }} Replayed */

const CLOCK_ADJUSTMENT = 1e6; // microseconds

class CurReplay {
  edition = 1;
  /** @type {Map<string, Lot>} */
  lots = new Map();
  /** @type {Map<string, StoredBid>} this round's */
  bids = new Map();
  /** @type {Map<string, LotRound>} since the last checkpoint */
  justProcessed = new Map();
  /** @type {Map<string, LotRound[]>} */
  roundsByHead = new Map();

  /** @param {Journal} journal */
  constructor({ manifest, terms }) {
    this.terms = terms;
    this.practice = manifest.practice;
    this.clock = new Timetable(terms);
    for (const announced of terms.lots) {
      const plan = [...announced.closing_prices];
      this.lots.set(announced.contract, { announced, plan, demand: [], held: new Map(), round: null, processed: 0, result: null, state: "open" });
    }
  }

  /** @param {string} contract */
  lot(contract) {
    return /** @type {Lot} */ (this.lots.get(contract));
  }

  /** @param {Lot["state"]} state */
  contracts(state) {
    return [...this.lots.keys()].filter((contract) => this.lot(contract).state === state);
  }

  /** @param {string} contract */
  pricesNow(contract) {
    const lot = this.lots.get(contract);
    if (lot?.round?.number !== this.clock.round || lot.state === "cancelled") return null;
    return lot.round;
  }

  /** @param {unknown} condition */
  insistDue(condition) {
    insist(condition, gettext("This cannot happen at this point of the auction."));
  }

  /** @param {Entry} entry */
  read(entry) {
    const { action, content } = entry;
    this.clock.read(entry, this.contracts("provisional").length > 0);
    if (action === "announced" || action === "rules_adopted") this.edition = content.rules ?? 1;
    else if (action === "notice_amended") this.amend(content);
    else if (action === "started") this.start(content);
    else if (action === "declaration_accepted" && this.clock.round) this.correctQuantity(content);
    else if (action === "closing_price_entered") this.plan(content);
    else if (action === "closing_price_corrected") this.correctPrice(content);
    else if (action === "round_opened") this.openRound(content);
    else if (action === "bid") this.judge(entry);
    else if (action === "complained" || action === "complaint_entered") this.bid(content.bid).replacesLater = content.replaces_later;
    else if (action === "complaint_upheld") this.uphold(entry);
    else if (action === "round_processed") this.process(content);
    else if (action === "results_final") this.makeFinal(content);
    else if (action === "lot_cancelled") this.cancel([content.contract]);
    else if (action === "cancelled") this.cancel([...this.contracts("open"), ...this.contracts("provisional")]);
    else if (action === "checkpoint") this.closeRound(content.checkpoint);
    else if (action === "ended") this.insistDue(!this.contracts("open").length && !this.contracts("provisional").length);
  }

  /** @param {Json} notice */
  amend(notice) {
    this.insistDue(!this.clock.round);
    for (const amended of notice.lots) {
      const lot = this.lot(amended.contract);
      lot.announced = { ...lot.announced, ...amended };
      lot.plan = [...amended.closing_prices];
    }
  }

  /** @param {Json} started */
  start(started) {
    this.insistDue(this.clock.round === 1);
    for (const { contract, reserve_price, demand, sellers } of started.lots) {
      const lot = this.lot(contract);
      insist(reserve_price === lot.announced.reserve_price, gettext("%(contract)s has a price that nobody announced or entered."), { contract });
      lot.demand = demand;
      lot.held = new Map(sellers.map((/** @type {Json} */ seller) => [seller.member, seller.quantity]));
    }
  }

  /** @param {Json} accepted */
  correctQuantity({ contract, member, quantity }) {
    this.insistDue(this.lot(contract).processed === 0);
    this.lot(contract).held.set(member, quantity);
  }

  /** @param {Json} entered */
  plan({ contract, round, price }) {
    const lot = this.lot(contract);
    lot.plan = [...lot.plan.slice(0, round - 1), price, ...lot.plan.slice(round).filter((later) => cents(later) < cents(price))];
  }

  /** @param {Json} corrected */
  correctPrice(corrected) {
    this.insistDue(this.clock.phase === "initial_information" && corrected.round === this.clock.round);
    this.plan(corrected);
    this.setPrices(corrected.contract, this.pricesNow(corrected.contract)?.opening ?? "", corrected.price);
  }

  /** @param {Json} opened */
  openRound(opened) {
    const contracts = opened.lots.map((/** @type {Json} */ lot) => lot.contract);
    this.insistDue(opened.round === this.clock.round && isSame(contracts, this.contracts("open")));
    for (const { contract, opening_price, closing_price } of opened.lots) {
      const lot = this.lot(contract);
      this.insistDue(lot.processed === opened.round - 1 && !this.pricesNow(contract));
      const opening = lot.round?.closing ?? lot.announced.reserve_price;
      insist(opening_price === opening, gettext("%(contract)s has a price that nobody announced or entered."), { contract });
      this.setPrices(contract, opening, closing_price);
    }
    for (const [id, bid] of this.bids) if (bid.duringRound < opened.round) this.bids.delete(id);
  }

  /** @param {string} contract @param {string} opening @param {string} closing */
  setPrices(contract, opening, closing) {
    const single = this.terms.model === "single_round";
    const number = this.clock.round;
    const due = single ? "0.00" : this.lot(contract).plan[number - 1];
    insist(closing === due && cents(closing) < cents(opening), gettext("%(contract)s has a price that nobody announced or entered."), { contract });
    this.lot(contract).round = { single, number, opening, closing };
  }

  /** @param {string} id */
  bid(id) {
    this.insistDue(this.bids.has(id));
    return /** @type {StoredBid} */ (this.bids.get(id));
  }

  /** Of a sealed bid, only the time, the round and the lot can be judged. @param {StoredBid} bid */
  isValid(bid) {
    const round = this.pricesNow(bid.contract);
    if (!bid.inTime || !round || bid.round !== round.number) return false;
    const { announced, held } = this.lot(bid.contract);
    const own = announced.limits.find((/** @type {Json} */ limit) => limit.member === bid.member);
    const limit = Math.min(announced.seller_limit ?? Infinity, own?.quantity ?? Infinity);
    return !bid.content || keepsTheRules(bid.content, round, held.get(bid.member) ?? 0, limit);
  }

  /** @param {Entry} entry */
  judge({ at, sealed, content: { receipt, during_round: duringRound } }) {
    const { id, member, contract, round, content, arrived_at: arrivedAt } = receipt;
    this.insistDue(duringRound === this.clock.round);
    insist(microseconds(arrivedAt) <= microseconds(at) + CLOCK_ADJUSTMENT, gettext("The bid arrived after it was stored."));
    const accepted = receipt.status === "accepted";
    const bid = { id, member, contract, round, duringRound, content, arrivedAt, accepted, inTime: this.clock.wasOpenAt(arrivedAt) };
    const isValid = this.clock.phase === "submission" && this.isValid(bid);
    const lacksStanding = !this.practice && isSame(receipt.reasons.map((/** @type {Json} */ reason) => reason.code), ["not_in_good_standing"]);
    if (accepted) insist(isValid, gettext("The bid was accepted, and the rules reject it."));
    else insist(!isValid || sealed || lacksStanding, gettext("The bid was valid, and was rejected."));
    if ("opening_price" in receipt) {
      const prices = this.pricesNow(contract);
      const isBound = receipt.opening_price === prices?.opening && receipt.closing_price === prices?.closing;
      insist(isBound, gettext("%(contract)s has a price that nobody announced or entered."), { contract });
    }
    this.bids.set(id, bid);
  }

  /** @param {Entry} entry */
  uphold({ at, content }) {
    const bid = this.bid(content.bid);
    insist(this.isValid(bid), gettext("The bid was accepted, and the rules reject it."));
    bid.enteredAt = at;
  }

  /** @param {Json} processed */
  process(processed) {
    const { contract } = processed;
    const lot = this.lot(contract);
    const round = /** @type {RoundPrices} */ (this.pricesNow(contract));
    this.insistDue(this.clock.phase === "processing" && round && lot.processed < round.number);
    const counting = countingBids([...this.bids.values()].filter((bid) => bid.contract === contract), lot.held, this.edition);
    const due = computeRound(counting, lot.held, lot.demand, round, this.terms.band_bounds);
    const fault = gettext("The bids do not give the result that is recorded for round %(round)s of %(contract)s.");
    insist(isSame(due, picked(processed, Object.keys(due))), fault, { contract, round: round.number });
    const buyers = new Set(lot.demand.map((line) => line.member));
    this.justProcessed.set(contract, { round, processed, sellers: new Set(lot.held.keys()), buyers });
    const staying = due.offers.filter((/** @type {Json} */ offer) => offer.closing_quantity);
    lot.held = new Map(staying.map((/** @type {Json} */ offer) => [offer.member, offer.closing_quantity]));
    lot.processed = round.number;
    lot.result = due.result;
    if (due.result) lot.state = "provisional";
  }

  /** @param {Json} final */
  makeFinal({ contracts }) {
    this.insistDue(this.clock.phase === "final_results" && isSame(contracts, this.contracts("provisional")));
    for (const contract of contracts) this.lot(contract).state = "final";
  }

  /** @param {string[]} contracts */
  cancel(contracts) {
    for (const contract of contracts) {
      this.insistDue(this.lot(contract).state !== "final");
      this.lot(contract).state = "cancelled";
      this.justProcessed.delete(contract);
    }
  }

  /** @param {Json} checkpoint */
  closeRound({ head }) {
    this.roundsByHead.set(head, [...this.justProcessed.values()]);
    this.justProcessed.clear();
  }
}

/** @param {Journal} journal @returns {Promise<Replayed>} */
export async function replayCur(journal) {
  const replay = await within("journal.jsonl", () => new CurReplay(journal));
  for (const entry of journal.entries) await within(entryPlace(entry.sequence), () => replay.read(entry));
  return replay;
}
