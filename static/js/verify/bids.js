// A CUR auction's bids: which are valid, and which of a seller's counts.

import { cents, sum } from "./encoding.js";

/** @typedef {{ closing_quantity: number, exits: { price: string, quantity: number }[] }} BidContent */
/** @typedef {{ single: boolean, number: number, opening: string, closing: string }} RoundPrices */
/**
 * @typedef {object} StoredBid
 * @property {string} id
 * @property {string} member
 * @property {string} contract
 * @property {number} round as the bid names it
 * @property {number} duringRound
 * @property {string} arrivedAt
 * @property {boolean} inTime
 * @property {boolean} accepted
 * @property {BidContent | undefined} content
 * @property {boolean} [replacesLater]
 * @property {string} [enteredAt] when a complaint about it was upheld
 */

/** @param {BidContent} bid */
export const totalOf = (bid) => bid.closing_quantity + sum(bid.exits.map((exit) => exit.quantity));

/** @param {BidContent} bid @param {RoundPrices} round */
export const innerExits = (bid, round) =>
  bid.exits.filter((exit) => cents(exit.price) > cents(round.closing) && cents(exit.price) < cents(round.opening));

/** @param {BidContent} bid @param {RoundPrices} round @param {number} openingQuantity @param {number} limit */
export function keepsTheRules(bid, round, openingQuantity, limit) {
  const prices = bid.exits.map((exit) => cents(exit.price));
  const lowest = round.single ? 0 : cents(round.closing) + 1;
  return [
    openingQuantity > 0 && totalOf(bid) === openingQuantity && openingQuantity <= limit,
    bid.closing_quantity >= 0 && bid.exits.every((exit) => exit.quantity >= 1),
    prices.every((price) => price >= lowest && price <= cents(round.opening)),
    new Set(prices).size === prices.length,
    innerExits(bid, round).length <= (round.single ? 10 : 3),
  ].every(Boolean);
}

/** @param {string} first @param {string} second */
const inTimeOrder = (first, second) => Number(first > second) - Number(first < second);

/** The "+" puts it after any other of that time. @param {StoredBid} bid */
function timeOfChoice(bid) {
  if (bid.enteredAt && bid.replacesLater) return `${bid.enteredAt}+`;
  return bid.arrivedAt;
}

/**
 * The bid that counts for each seller of a lot, in order of priority.
 * @param {StoredBid[]} bids the lot's in this round, by sequence
 * @param {Map<string, number>} held @param {number} edition
 */
export function countingBids(bids, held, edition) {
  /** @type {Map<string, StoredBid>} */
  const counting = new Map();
  const valid = bids.filter((bid) => bid.accepted || bid.enteredAt);
  for (const bid of valid.toSorted((first, second) => inTimeOrder(timeOfChoice(first), timeOfChoice(second)))) {
    const wasEnteredSince = (counting.get(bid.member)?.enteredAt ?? "") >= (bid.enteredAt ?? bid.arrivedAt);
    if (bid.content && totalOf(bid.content) === held.get(bid.member)) counting.set(bid.member, bid);
    else if (edition >= 2 && !wasEnteredSince) counting.delete(bid.member);
  }
  return valid.filter((bid) => counting.get(bid.member) === bid).sort((first, second) => inTimeOrder(first.arrivedAt, second.arrivedAt));
}
