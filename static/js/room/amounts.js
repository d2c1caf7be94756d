// What a bid offers, in contracts and in euros. Amounts are whole cents.

import { fromCents, price, toCents } from "../figures.js";

/** @import { Bid, Lot } from "./types.js" */

const CENTS_IN_A_HUNDREDTH_OF_A_MILLION = 1_000_000n;

/** Each price in cents with the contracts offered at that price or less, lowest first. @param {Bid} bid @param {Lot} lot */
export function supplyLevels(bid, lot) {
  const exits = bid.exits.toSorted((a, b) => toCents(a.price) - toCents(b.price));
  let offered = bid.closing_quantity;
  const levels = [[toCents(lot.closing_price), offered]];
  for (const exit of exits) {
    offered += exit.quantity;
    levels.push([toCents(exit.price), offered]);
  }
  return levels;
}

/** @param {number} contracts @param {number} cents @param {Lot} lot */
export const worth = (contracts, cents, lot) => BigInt(contracts) * BigInt(lot.hours) * BigInt(cents);

/** The most that it sells, at the dearest price that it names. @param {Bid} bid @param {Lot} lot */
export function mostCommitted(bid, lot) {
  const [cents, contracts] = supplyLevels(bid, lot).at(-1) ?? [0, 0];
  return worth(contracts, cents, lot);
}

/** @param {bigint} cents */
export const exactEuros = (cents) => `${price(fromCents(cents))} €`;

/** To two decimals. @param {bigint} cents */
export function millions(cents) {
  const hundredths = (cents + CENTS_IN_A_HUNDREDTH_OF_A_MILLION / 2n) / CENTS_IN_A_HUNDREDTH_OF_A_MILLION;
  return `${price(fromCents(hundredths))} M€`;
}

/** Equal for two bids that offer the same. @param {Bid} bid */
export function spelling(bid) {
  const exits = bid.exits.map((exit) => `${exit.price} ${exit.quantity}`);
  return [bid.closing_quantity, ...exits.sort()].join();
}
