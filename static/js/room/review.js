// What a bid commits to, in words, before it is sent.

import { h, table } from "../dom.js";
import { count, euros, fromCents, price, say, toCents } from "../figures.js";

/** [cents, contracts offered at that price or less], lowest first. */
export function supplyLevels(bid, lot) {
  let offered = bid.closing_quantity;
  const exits = bid.exits.map((exit) => [toCents(exit.price), exit.quantity]).sort(([a], [b]) => a - b);
  return [[toCents(lot.closing_price), offered], ...exits.map(([cents, quantity]) => [cents, (offered += quantity)])];
}

/** The words that acknowledge prices so low that a digit may be missing, if there are any. */
export function missingDigit(prices, opening) {
  const farBelow = [...new Set(prices)].filter((one) => 2 * toCents(one) < toCents(opening));
  const values = { prices: farBelow.map(price).join("; "), opening: price(opening) };
  return farBelow.length > 0 && say(gettext("I mean %(prices)s €/MWh, which is less than half of %(opening)s."), values);
}

/** Why the bid needs a second look, if it does. */
function oddities(bid, view, lot, { belowPlan, prices = [] }) {
  const found = [];
  if (belowPlan && !lot.default_bid) {
    const values = { count: count(belowPlan), price: price(lot.opening_price) };
    found.push(say(gettext("I offer %(count)s at %(price)s, although my curve asks more for them or leaves them out."), values));
  }
  if (view.model === "clock" && bid.closing_quantity === 0) {
    found.push(gettext("I keep nothing at the closing price, and leave this lot for good if another round follows."));
  }
  return [...found, missingDigit([...bid.exits.map((exit) => exit.price), ...prices], lot.opening_price)].filter(Boolean);
}

export function reviewOf(bid, view, lot, fromCurve) {
  const rows = supplyLevels(bid, lot).filter(([, quantity]) => quantity).reverse().map(([cents, quantity]) => {
    const mwh = quantity * lot.hours;
    return [price(fromCents(cents)), count(quantity), count(mwh), euros(mwh, fromCents(cents))];
  });
  const given = lot.opening_quantity - bid.closing_quantity;
  const columns = [[gettext("At a price of")], [gettext("You sell up to"), true], [gettext("MWh"), true], [gettext("Worth"), true]];
  return [
    h("h3", null, gettext("Check your bid. It is not sent yet.")),
    table(columns, rows),
    h("p", { class: "muted" },
      gettext("You can replace it until submission ends. After that it binds you."),
      view.model === "clock" && given > 0 && ` ${say(gettext("The %(count)s that exit cannot come back in a later round."), { count: count(given) })}`),
    lot.bid && h("p", { class: "muted" }, gettext("It replaces the bid that is in, and takes a new time for tie-breaks (§77).")),
    oddities(bid, view, lot, fromCurve).map((text) => h("label", { class: "note warning" }, h("input", { type: "checkbox", required: true }), text)),
  ];
}
