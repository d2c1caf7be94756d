// The server's rules for a bid's content (rules/cur/bids.py), so that the review never passes one that it would reject.
// tests/rules/cur/bid_cases.json holds the two to the same answers.

import { count, price, say, toCents } from "../figures.js";

/** @import { Bid, Lot, Reason, View } from "./types.js" */

/** The faults that an operator's slip in the seller's quantity would cause, and a complaint could mend (§49). */
const ABOUT_THE_HOLDING = ["closing_quantity_above_opening", "does_not_add_up", "above_cap"];

/** @param {Reason} fault */
export const isAboutTheHolding = (fault) => ABOUT_THE_HOLDING.includes(fault.code ?? "");

/** §29, §47a, §69a. @param {Lot} lot */
function capOf(lot) {
  const knownDemand = Math.max(lot.notice_quantity + lot.step_quantity, lot.opening_quantity ?? 0);
  return Math.min(knownDemand, lot.seller_limit ?? Infinity, lot.limit ?? Infinity);
}

/** @typedef {(code: string, paragraphs: [string, string], message: string, field?: string) => void} Report */

/** @param {Bid} bid @param {Lot} lot @param {Report} report */
function checkQuantities(bid, lot, report) {
  const held = lot.opening_quantity ?? 0;
  const total = bid.exits.reduce((sum, exit) => sum + exit.quantity, bid.closing_quantity);
  const values = { held: count(held), total: count(total), cap: count(capOf(lot)) };
  if (bid.closing_quantity > held) {
    const text = gettext("The closing quantity cannot exceed your opening quantity of %(held)s.");
    report("closing_quantity_above_opening", ["42", "63a"], say(text, values), "closing_quantity");
  }
  if (total !== held) {
    const text = gettext("The bid adds up to %(total)s, and must add up to your opening quantity of %(held)s.");
    report("does_not_add_up", ["39", "63a"], say(text, values), "exits");
  }
  if (total > capOf(lot)) {
    report("above_cap", ["47a", "69a"], say(gettext("You may offer at most %(cap)s in this lot."), values), "exits");
  }
}

/** @param {Bid} bid @param {View} view @param {Lot} lot @param {Report} report */
function checkExits(bid, view, lot, report) {
  const [opening, closing] = [toCents(lot.opening_price), toCents(lot.closing_price)];
  const prices = bid.exits.map((exit) => toCents(exit.price));
  bid.exits.forEach((exit, index) => {
    const cents = prices[index];
    const field = `exits[${index}].price`;
    const values = { price: price(exit.price), opening: price(lot.opening_price), closing: price(lot.closing_price) };
    if (exit.quantity < 1) {
      report("exit_quantity_not_positive", ["40", "64"], gettext("An exit's quantity must be at least 1."), `exits[${index}].quantity`);
    }
    if (cents > opening) {
      report("price_above_opening", ["43c", "60a"], say(gettext("%(price)s is above the opening price of %(opening)s."), values), field);
    }
    if (view.model === "clock" && cents <= closing) {
      report("price_not_above_closing", ["43c", "43c"], say(gettext("%(price)s is not above the closing price of %(closing)s."), values), field);
    }
    if (view.model === "single_round" && cents < closing) {
      report("price_below_minimum", ["60b", "60b"], say(gettext("%(price)s is below the minimum price of %(closing)s."), values), field);
    }
    if (prices.indexOf(cents) < index) {
      report("price_repeated", ["43", "62"], say(gettext("Two exits share the price %(price)s."), values), field);
    }
  });
  if (prices.filter((cents) => closing < cents && cents < opening).length > view.max_exits) {
    const text = gettext("At most %(most)s exits may lie between the opening and the closing price.");
    report("too_many_exits", ["26", "62"], say(text, { most: view.max_exits }), "exits");
  }
}

/** Of a bid as it can be typed, by a seller that holds something. @param {Bid} bid @param {View} view @param {Lot} lot */
export function bidFaults(bid, view, lot) {
  /** @type {Reason[]} */
  const faults = [];
  /** @type {Report} */
  const report = (code, [inClock, inSingleRound], message, field = "") => {
    const paragraph = view.model === "clock" ? inClock : inSingleRound;
    faults.push({ code, rule: `Circular 01/2019 §${paragraph}`, message, field });
  };
  if (view.application?.in_good_standing === false) {
    report("not_in_good_standing", ["11", "11"], gettext("Your member is not in good standing, so it cannot take part."));
  }
  checkQuantities(bid, lot, report);
  checkExits(bid, view, lot, report);
  return faults;
}
