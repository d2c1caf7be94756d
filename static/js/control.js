// The control room. The server renders its panel; this fetches it again whenever the view changes.

import { chartFloor, stepChart, supplyPoints } from "./chart.js";
import { follow } from "./connection.js";
import { useDialogs } from "./dialogs.js";
import { h, patch } from "./dom.js";
import { toCents } from "./figures.js";
import { showConnection, showProgress, showTime } from "./status_bar.js";

const RETRY_MS = 1000;
const panel = document.getElementById("panel");
let view = JSON.parse(document.getElementById("first-view").textContent);
let outdated = false;
let fetching = false;

function supplyAndDemand(lot) {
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

function drawCharts(root) {
  for (const place of root.querySelectorAll("[data-supply-and-demand]")) {
    const lot = view.lots.find(({ contract }) => contract === place.dataset.supplyAndDemand);
    if (lot) place.replaceChildren(supplyAndDemand(lot));
  }
}

async function refreshPanel() {
  outdated = true;
  if (fetching) return;
  fetching = true;
  while (outdated) {
    outdated = false;
    const html = await fetch(panel.dataset.source, { redirect: "error" })
      .then((response) => (response.ok ? response.text() : null))
      .catch(() => null);
    if (html === null) {
      setTimeout(refreshPanel, RETRY_MS);
      break;
    }
    const fresh = new DOMParser().parseFromString(`<body>${html}`, "text/html").body;
    drawCharts(fresh);
    patch(panel, fresh);
  }
  fetching = false;
}

drawCharts(panel);
follow(view, (latest) => {
  const isFirst = latest === view;
  view = latest;
  showProgress(view);
  showTime(view);
  if (!isFirst) refreshPanel();
}, showConnection);
useDialogs(refreshPanel);
setInterval(() => showTime(view), 200);
