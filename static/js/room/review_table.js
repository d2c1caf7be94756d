// What bids commit to, in figures and in words, before they are sent.

import { h } from "../dom.js";
import { count, fromCents, price, say, time, toCents } from "../figures.js";
import { pageUser } from "../page_user.js";
import { exactEuros, spelling, supplyLevels, worth } from "./amounts.js";
import { bidInWords } from "./standing.js";

/** @import { Position } from "./position.js" */
/** @import { Bid, Lot } from "./types.js" */

/**
 * @typedef {object} Entry one lot in a review
 * @property {Position} position
 * @property {Bid} bid
 * @property {string | undefined} replacedId the bid that stood when the review opened
 * @property {boolean} isForComplaint it is sent although it will be rejected
 */

const COLUMNS = 4;

export function levelHeadings() {
  const figures = [gettext("You sell up to"), gettext("MWh"), gettext("Worth")];
  return h("thead", null, h("tr", null, h("th", null, gettext("At a price of")), figures.map((text) => h("th", { class: "figure" }, text))));
}

/** The dearest first. @param {Bid} bid @param {Lot} lot */
export function levelRows(bid, lot) {
  const levels = supplyLevels(bid, lot).filter(([, contracts]) => contracts > 0);
  return levels.reverse().map(([cents, contracts]) => {
    const figures = [count(contracts), count(contracts * lot.hours), exactEuros(worth(contracts, cents, lot))];
    return h("tr", { class: "level" }, h("td", null, price(fromCents(cents))), figures.map((figure) => h("td", { class: "figure" }, figure)));
  });
}

/** The words that acknowledge prices so low that a digit may be missing, if there are any. @param {string[]} prices @param {string} opening */
export function missingDigit(prices, opening) {
  const farBelow = [...new Set(prices)].filter((typed) => 2 * toCents(typed) < toCents(opening));
  if (!farBelow.length) return null;
  return say(gettext("I mean %(prices)s €/MWh, which is less than half of %(opening)s."), { prices: farBelow.map(price).join("; "), opening: price(opening) });
}

/** What the seller must tick before the bid goes. @param {Entry} entry @returns {string[]} */
export function acknowledgementsOf({ position, bid, isForComplaint }) {
  const { view, lot } = position;
  const source = position.source?.bid === spelling(bid) ? position.source : null;
  const texts = [];
  if (isForComplaint) texts.push(gettext("I know that this bid will be rejected. It counts only if I complain and the operator upholds it."));
  if (source?.belowPlan && !lot.default_bid) {
    const values = { count: count(source.belowPlan), price: price(lot.opening_price) };
    texts.push(say(gettext("I offer %(count)s at %(price)s, although my curve asks more for them or leaves them out."), values));
  }
  if (view.model === "clock" && bid.closing_quantity === 0) {
    texts.push(gettext("I keep nothing at the closing price, and leave this lot for good if another round follows."));
  }
  const meant = missingDigit([...bid.exits.map((exit) => exit.price), ...(source?.prices ?? [])], lot.opening_price);
  return meant ? [...texts, meant] : texts;
}

/** A bid that the seller may not know of stands out: a colleague's, or one that came during the review. @param {Entry} entry */
function replacement({ position: { lot }, replacedId }) {
  const standing = lot.bid_details;
  if (!standing) return null;
  const values = { user: standing.placed_by, time: time(standing.arrived_at), bid: bidInWords(standing.content, lot) };
  const mayBeNews = standing.placed_by !== pageUser || standing.id !== replacedId;
  return h("p", { class: mayBeNews ? "note warning" : "muted" }, say(gettext("It replaces the bid of %(user)s at %(time)s: %(bid)s."), values));
}

/** @param {Entry} entry */
function remarksOn(entry) {
  const { position, bid } = entry;
  const { view, lot } = position;
  const given = position.held - bid.closing_quantity;
  const atZero = bid.exits.find((exit) => toCents(exit.price) === 0);
  const isOverTyping = position.isUnsent && spelling(position.rows.read().bid) !== spelling(bid);
  const moved = atZero && { quantity: count(atZero.quantity), opening: price(lot.opening_price) };
  return [
    view.model === "clock" && given > 0 && h("p", { class: "muted" }, say(gettext("The %(count)s that exit cannot come back in a later round."), { count: count(given) })),
    moved && h("p", { class: "note warning" }, say(gettext("Nothing can be offered at 0.00: your %(quantity)s there will move to the reserve, %(opening)s."), moved)),
    isOverTyping && h("p", { class: "note warning" }, gettext("It takes the place of what you typed for this lot.")),
    replacement(entry),
  ].filter(Boolean);
}

/** @param {Entry[]} entries */
export function reviewTable(entries) {
  return h("table", { class: "levels" }, levelHeadings(), entries.map((entry) => {
    const { lot } = entry.position;
    const remarks = remarksOn(entry);
    return h("tbody", { "data-reviewed": lot.contract },
      h("tr", null, h("th", { scope: "rowgroup", colspan: COLUMNS }, h("strong", { translate: "no" }, lot.contract), " ", bidInWords(entry.bid, lot))),
      levelRows(entry.bid, lot),
      remarks.length > 0 && h("tr", null, h("td", { colspan: COLUMNS, class: "remarks" }, remarks)));
  }));
}
