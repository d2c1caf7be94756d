// A lot's result, why the award is what it is, and the rounds so far.

import { h, keys, table } from "../dom.js";
import { count, euros, price, say } from "../figures.js";

function why(lot) {
  const { in_full: inFull, claim, shared } = lot.award;
  const values = { price: price(lot.price), in_full: count(inFull), claim: count(claim), shared: count(shared) };
  const lines = [gettext("Everyone trades at %(price)s, the lowest price at which the most contracts trade (§54, §73).")];
  if (lot.side === "sell") {
    if (inFull) lines.push(gettext("The %(in_full)s that you offered below that price, or kept to the close, are filled (§75)."));
    if (claim && shared === claim) lines.push(gettext("The %(claim)s that you offered at that price are filled (§76)."));
    if (shared < claim) lines.push(gettext("Of the %(claim)s that you offered at that price, %(shared)s are filled, by pro-rata (§77)."));
    if (!inFull && !claim) lines.push(gettext("You offered nothing at that price or below."));
  } else {
    if (inFull) lines.push(gettext("%(in_full)s of your demand are served in full (§77a)."));
    if (claim) lines.push(gettext("Supply fell short: of the %(claim)s that you still wanted, %(shared)s are served, and the rest lapses (§77-78)."));
  }
  return [h("h3", null, gettext("Why this award")), h("ul", { class: "why" }, lines.map((line) => h("li", null, say(line, values))))];
}

export function result(lot) {
  if (lot.status === "cancelled") return h("p", { class: "note warning" }, gettext("This lot is cancelled. Nothing trades in it."));
  const firmness = lot.final
    ? h("p", { class: "note good", "data-result": "final" }, h("strong", null, "✓ ", gettext("Final result")))
    : h("p", { class: "note", "data-result": "provisional" }, h("strong", null, gettext("Provisional result")));
  if (lot.status === "no_trade") return [firmness, h("p", null, gettext("Nothing trades in this lot, and it has no price."))];
  const mwh = lot.awarded * lot.hours;
  const own = [
    [lot.side === "sell" ? gettext("Contracts you sell") : gettext("Contracts you buy"), count(lot.awarded)],
    [gettext("MWh"), count(mwh)],
    [gettext("Worth"), euros(mwh, lot.price)],
  ];
  return [firmness, keys([gettext("Price, €/MWh"), price(lot.price)], ...(lot.side ? own : [])), lot.side && why(lot)];
}

export function history(lot) {
  if (!lot.history.length) return null;
  const sells = lot.side === "sell";
  const columns = [[gettext("Round")], [gettext("Prices"), true], [gettext("Demand"), true], [gettext("Excess"), true]];
  const rows = lot.history.toReversed().map((round) => [
    round.round,
    `${price(round.opening_price)} → ${price(round.closing_price)}`,
    count(round.demand),
    round.excess_band.label,
    ...(sells ? [round.by_default ? gettext("no bid") : count(round.closing_quantity)] : []),
  ]);
  return h("div", { class: "rounds" },
    table(sells ? [...columns, [gettext("You kept"), true]] : columns, rows));
}
