// The book's card: the indicative price or the result, and the depth as a chart and a ladder.

import { stepChart, supplyPoints } from "../chart.js";
import { h, keys, patch, show } from "../dom.js";
import { count, price, toCents } from "../figures.js";

function outcome(view) {
  const { result, indicative } = view;
  const anchor = view.last_trade_price ? [gettext("Last trade"), price(view.last_trade_price)] : view.reference_price && [gettext("Reference price"), price(view.reference_price)];
  const tieBreak = view.method === "symmetric" && view.ends_at_random && anchor;
  if (result) {
    return [
      keys([result.firm ? gettext("Price, €/MWh") : gettext("Provisional price"), price(result.price)], [gettext("Contracts traded"), count(result.quantity)], tieBreak),
      h("p", { class: "muted" }, result.price ? `${result.explanation} ${result.rule}` : gettext("No orders cross, so nothing trades.")),
    ];
  }
  return [
    (indicative || tieBreak) && keys(indicative && [gettext("Indicative price"), price(indicative.price)], indicative && [gettext("Indicative volume"), count(indicative.quantity)], tieBreak),
    !view.depth && h("p", { class: "note" }, gettext("The book is closed: it shows neither its depth nor an indicative price.")),
    view.depth?.length === 0 && h("p", { class: "muted" }, gettext("The book is empty.")),
  ];
}

function chart(depth, mark) {
  const levels = depth.map((level) => ({ ...level, cents: toCents(level.price) }));
  const margin = Math.max(10, Math.round((levels[0].cents - levels.at(-1).cents) / 10));
  const [low, high] = [levels.at(-1).cents - margin, levels[0].cents + margin];
  const demand = levels.flatMap((level) => [[level.demand - level.buy, level.cents], [level.demand, level.cents]]);
  return stepChart({
    caption: gettext("Supply (solid) against demand (dashed), contracts by €/MWh"),
    curves: [
      { style: "supply", points: supplyPoints(levels.map((level) => [level.cents, level.supply]).reverse(), low, high) },
      { style: "demand", points: [[demand[0][0], high], ...demand, [levels.at(-1).demand, low]] },
    ],
    low,
    high,
    mark: mark ? toCents(mark) : null,
  });
}

function ladder(depth, mark) {
  const headings = [gettext("Demand"), gettext("Buy"), "€/MWh", gettext("Sell"), gettext("Supply")];
  const cell = (quantity, style) => h("td", { class: quantity ? style : null }, quantity ? count(quantity) : "");
  return h("table", { class: "ladder" },
    h("thead", null, h("tr", null, headings.map((heading) => h("th", null, heading)))),
    h("tbody", null, depth.map((level) => h("tr", { class: level.price === mark ? "at-price" : null },
      cell(level.demand), cell(level.buy, "buy"), h("th", { scope: "row" }, price(level.price)), cell(level.sell, "sell"), cell(level.supply)))));
}

export function showBook(root, view) {
  const mark = (view.result ?? view.indicative)?.price;
  show(root.querySelector("[data-outcome]"), outcome(view));
  for (const [name, draw] of [["[data-chart]", chart], ["[data-ladder]", ladder]]) {
    const place = root.querySelector(name);
    place.hidden = !view.depth?.length;
    // Patched and not replaced, so that a push does not move someone's scrolling.
    patch(place, h("div", null, !place.hidden && draw(view.depth, mark)));
  }
}
