// What a trader must acknowledge before sending an order that the server would warn of. The view gives the bounds.

import { count, price, say, toCents } from "../figures.js";

/**
 * @param {{price: string, quantity: number}} order
 * @param {{reference_price: string | null, usual: {min_price: string | null, max_price: string | null, max_quantity: number}}} view
 * @returns {string[]}
 */
export function acknowledgements(order, { reference_price: reference, usual }) {
  const texts = [];
  const cents = toCents(order.price);
  if (usual.min_price !== null && usual.max_price !== null && (cents < toCents(usual.min_price) || cents > toCents(usual.max_price))) {
    const values = { price: price(order.price), reference: price(reference) };
    texts.push(say(gettext("I mean %(price)s €/MWh, which is far from the reference price of %(reference)s."), values));
  }
  if (order.quantity > usual.max_quantity) {
    const values = { quantity: count(order.quantity), most: count(usual.max_quantity) };
    texts.push(say(gettext("I mean %(quantity)s contracts, although a usual order has at most %(most)s."), values));
  }
  return texts;
}
