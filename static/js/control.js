// The control room of a CUR auction.

import { chartFloor, stepChart, supplyPoints } from "./chart.js";
import { h } from "./dom.js";
import { toCents } from "./figures.js";
import { followPanel } from "./panel.js";

function supplyAndDemand(view, lot) {
  if (!lot.history.length) return h("p", { class: "muted" }, gettext("Supply against demand appears here once a round is processed."));
  const supply = new Map(lot.history.flatMap((round) => round.levels.map((level) => [toCents(level.price), level.supply]).reverse()).reverse());
  const levels = [...supply].sort(([a], [b]) => a - b);
  const high = toCents(lot.reserve_price);
  const low = view.model === "clock" ? levels[0][0] : chartFloor(0, high, levels.map(([cents]) => cents));
  let wanted = 0;
  const demand = lot.demand
    .filter((entry) => entry.state === "accepted" && toCents(entry.price) >= low)
    .sort((a, b) => toCents(b.price) - toCents(a.price))
    .flatMap((entry) => [[wanted, toCents(entry.price)], [(wanted += entry.quantity), toCents(entry.price)]]);
  return stepChart({
    caption: gettext("Supply (solid) against demand (dashed), contracts by €/MWh"),
    curves: [{ style: "supply", points: supplyPoints(levels, low, high) }, { style: "demand", points: [[0, high], ...demand, [wanted, low]] }],
    low,
    high,
    mark: lot.price && toCents(lot.price),
  });
}

function drawCharts(root, view) {
  for (const place of root.querySelectorAll("[data-supply-and-demand]")) {
    const lot = view.lots.find(({ contract }) => contract === place.dataset.supplyAndDemand);
    if (lot) place.replaceChildren(supplyAndDemand(view, lot));
  }
}

followPanel(drawCharts);
