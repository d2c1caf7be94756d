// Each lot's state, in a word and a line: is my bid in, and what happens if I do nothing.

import { clockTime, count, price, say, toCents } from "../figures.js";
import { pageUser } from "../page_user.js";
import { mostCommitted, worth } from "./amounts.js";
import { bidInWords, isAfterSubmission, silenceInWords } from "./standing.js";

/** @import { Position } from "./position.js" */

/**
 * @typedef {"rejected" | "none" | "typed" | "sending" | "plan" | "in" | "waiting" | "out" | "ended"} Kind
 * @typedef {{kind: Kind, word: string, aside?: string, detail: string}} State
 */

/** The states of a lot that is being bid in, the worst first, each with its mark in the tab's title. @type {[Kind, string][]} */
const WORST_FIRST = [["rejected", "✗"], ["none", "!"], ["typed", "✎"], ["sending", "↑"], ["plan", "◷"], ["in", "✓"]];

/** @param {Position} position */
function whatCounts({ view, lot }) {
  if (lot.bid) return say(gettext("This stands: %(bid)s"), { bid: bidInWords(lot.bid, lot) });
  if (isAfterSubmission(view)) return silenceInWords(view, lot);
  if (!lot.default_bid) return gettext("If silent, you are out of this lot.");
  return say(gettext("If silent, %(count)s exit at %(price)s."), { count: count(lot.opening_quantity), price: price(lot.opening_price) });
}

/** @param {Position} position @returns {State} */
function inRound(position) {
  const { lot, view, attempt, failure, rejection, plannedBid } = position;
  const detail = whatCounts(position);
  if (attempt) return { kind: "sending", word: attempt.isRetried ? gettext("No answer, trying again") : gettext("Sending"), detail };
  if (failure) return { kind: "rejected", word: failure.code === "superseded" ? gettext("Superseded by a newer bid") : gettext("Not confirmed"), detail };
  if (rejection) return { kind: "rejected", word: gettext("Rejected"), aside: clockTime(rejection.arrived_at), detail };
  if (position.isUnsent) return { kind: "typed", word: position.rows.problems.length ? gettext("Typed, with a fault") : gettext("Typed, not sent"), detail };
  if (lot.bid_details) {
    const { arrived_at: arrivedAt, placed_by: placedBy, content } = lot.bid_details;
    const aside = placedBy === pageUser ? clockTime(arrivedAt) : `${clockTime(arrivedAt)} · ${placedBy}`;
    return { kind: "in", word: gettext("Bid in"), aside, detail: bidInWords(content, lot) };
  }
  if (plannedBid) return { kind: "plan", word: gettext("Your plan will bid"), detail: bidInWords(plannedBid, lot) };
  return { kind: "none", word: isAfterSubmission(view) ? gettext("No valid bid") : gettext("No bid yet"), detail };
}

/** @param {Position} position @returns {State} */
function ended({ lot }) {
  if (lot.status === "cancelled") return { kind: "ended", word: gettext("Cancelled"), detail: gettext("Nothing trades.") };
  const word = lot.final ? gettext("Lot ended") : gettext("Ended, provisionally");
  if (lot.status === "no_trade") return { kind: "ended", word, detail: gettext("Nothing trades.") };
  const values = { count: count(lot.awarded), price: price(lot.price) };
  if (!lot.awarded) return { kind: "ended", word, detail: gettext("Nothing is awarded to you.") };
  return { kind: "ended", word, detail: say(lot.side === "sell" ? gettext("You sell %(count)s at %(price)s.") : gettext("You buy %(count)s at %(price)s."), values) };
}

/** @param {Position} position @returns {State} */
export function stateOf(position) {
  const { lot, view, plan } = position;
  if (lot.status !== "open") return ended(position);
  if (position.isBidding) return inRound(position);
  if (lot.side === "buy") return { kind: "waiting", word: gettext("You buy"), detail: gettext("There is nothing to send.") };
  if (!lot.side) return { kind: "out", word: gettext("Not taking part"), detail: gettext("You have no quantity in this lot.") };
  if (!position.sellsOn) return { kind: "out", word: gettext("Out"), detail: gettext("You hold nothing in this lot.") };
  const detail = view.round ? say(gettext("You go on with %(count)s."), { count: count(position.held) }) : gettext("Bidding has not begun.");
  if (plan?.will_bid) return { kind: "plan", word: gettext("Your plan will bid"), detail };
  if (plan?.held_back_by) return { kind: "none", word: gettext("Your plan will not bid"), detail };
  return { kind: "waiting", word: lot.excess_band ? gettext("Another round follows") : gettext("Waiting"), detail };
}

/** In cents, if the member does nothing more. @param {Position} position */
export function commitmentOf(position) {
  const { lot, bidThatCounts } = position;
  if (lot.status !== "open") return lot.price ? worth(lot.awarded ?? 0, toCents(lot.price), lot) : 0n;
  if (position.isBidding) return bidThatCounts ? mostCommitted(bidThatCounts, lot) : 0n;
  const nextOpening = toCents(lot.excess_band ? lot.closing_price : lot.opening_price);
  if (lot.side === "buy") return lot.declared.reduce((sum, step) => sum + worth(step.quantity, Math.min(nextOpening, toCents(step.price)), lot), 0n);
  return position.view.round ? worth(position.held, nextOpening, lot) : 0n;
}

/** The worst state among the lots that are being bid in, and the first lot that has it. @param {Position[]} positions */
export function worstOf(positions) {
  const bidding = positions.filter((position) => position.isBidding).map((position) => ({ position, state: stateOf(position) }));
  for (const [kind, mark] of WORST_FIRST) {
    const found = bidding.find(({ state }) => state.kind === kind);
    if (found) return { ...found, mark, safe: bidding.filter(({ state }) => state.kind === "in").length, total: bidding.length };
  }
  return null;
}
