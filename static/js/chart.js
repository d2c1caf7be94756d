// Step charts of quantity against price. Prices are in cents.

import { h, svg } from "./dom.js";
import { count, fromCents, price } from "./figures.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [480, 190, 58, 22, 10, 26];

function ticks(low, high, most) {
  const rough = Math.max(1, (high - low) / most);
  const power = 10 ** Math.floor(Math.log10(rough));
  const step = [1, 2, 5, 10].map((factor) => factor * power).find((size) => size >= rough);
  const found = [];
  for (let tick = Math.ceil(low / step) * step; tick <= high; tick += step) found.push(tick);
  return found;
}

/** Each curve is {style, points}, with points as [quantity, cents] along its path. */
export function stepChart({ caption, curves, low, high, mark }) {
  const most = Math.max(1, ...curves.map(({ points }) => points.reduce((top, [quantity]) => Math.max(top, quantity), 0)));
  const x = (quantity) => LEFT + ((WIDTH - LEFT - RIGHT) * Math.max(0, quantity)) / most;
  const y = (cents) => TOP + (HEIGHT - TOP - BOTTOM) * Math.min(1, Math.max(0, (high - cents) / Math.max(1, high - low)));
  const path = (points) => `M${points.map(([quantity, cents]) => `${x(quantity).toFixed(1)} ${y(cents).toFixed(1)}`).join("L")}`;
  return h("figure", null,
    h("figcaption", { class: "muted" }, caption),
    svg("svg", { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": caption },
      ticks(low, high, 4).map((cents) => [
        svg("line", { class: "grid", x1: LEFT, x2: WIDTH - RIGHT, y1: y(cents), y2: y(cents) }),
        svg("text", { x: LEFT - 6, y: y(cents) + 4, "text-anchor": "end" }, price(fromCents(cents))),
      ]),
      ticks(0, most, 6).map((quantity) => svg("text", { x: x(quantity), y: HEIGHT - 5, "text-anchor": "middle" }, count(quantity))),
      curves.map(({ style, points }) => [
        style === "supply" && svg("path", { class: "area", d: `${path([[0, low], ...points, [0, high]])}Z` }),
        svg("path", { class: style, d: path(points) }),
      ]),
      mark != null && svg("path", { class: "mark", d: path([[0, mark], [most, mark]]) })));
}

/** A supply curve's path from [cents, quantity offered at that price or less], lowest price first. */
export function supplyPoints(levels, low, high) {
  let before = levels[0][0] <= low ? levels[0][1] : 0;
  const points = [[before, low]];
  for (const [cents, quantity] of levels) {
    points.push([before, cents], [quantity, cents]);
    before = quantity;
  }
  return [...points, [before, high]];
}

/** In a single round the floor is 0.00, far below every bid, so the chart starts a little under the lowest price. */
export function chartFloor(closing, opening, prices) {
  const lowest = prices.reduce((least, cents) => (cents > closing ? Math.min(least, cents) : least), opening);
  return Math.max(closing, lowest - Math.max(100, Math.round(opening / 20)));
}
