// The board: one row for each lot, and the total beneath.

import { h, show } from "../dom.js";
import { count, price, say } from "../figures.js";
import { exactEuros, millions } from "./amounts.js";
import { isShown } from "./controls.js";
import { sign } from "./signs.js";
import { commitmentOf, stateOf } from "./states.js";

/** @import { Position } from "./position.js" */
/** @import { View } from "./types.js" */

const NOTHING = "–";

/** @param {bigint} cents */
const amount = (cents) => h("span", { title: exactEuros(cents) }, cents ? millions(cents) : NOTHING);

/** @param {Position} position */
function prices({ view, lot }) {
  if (lot.status !== "open") return h("strong", null, price(lot.price));
  if (view.model !== "clock" || !view.round) return h("strong", null, price(lot.reserve_price));
  return [h("span", { class: "from" }, price(lot.opening_price), " → "), h("strong", null, price(lot.closing_price))];
}

/** @param {Position} position */
function holding({ lot, held }) {
  if (lot.status !== "open" || !lot.side) return NOTHING;
  if (lot.side === "sell") return count(held);
  return count(lot.declared.reduce((sum, step) => sum + step.quantity, 0));
}

/** @param {View} view */
function headingsOf(view) {
  const isClock = view.model === "clock";
  const sells = view.lots.some((lot) => lot.side === "sell");
  return {
    lot: gettext("Lot"),
    price: gettext("Price, €/MWh"),
    ...(isClock && { excess: gettext("Excess") }),
    held: sells ? gettext("You hold") : gettext("Contracts"),
    ...(isClock && sells && { stay: gettext("Stay") }),
    state: gettext("Your bid"),
    most: gettext("Up to"),
  };
}

class Row {
  /** @param {Position} position @param {Record<string, string>} headings */
  constructor(position, headings) {
    const { contract, hours } = position.lot;
    this.position = position;
    this.parts = { price: h("span"), excess: h("span"), held: h("span"), stay: h("span"), state: h("div", { class: "state" }), most: h("span") };
    /** @type {HTMLButtonElement} */
    this.name = h("button", { type: "button", translate: "no" }, contract);
    const cells = Object.entries(this.parts).filter(([column]) => column in headings).map(([column, content]) =>
      h("td", { "data-column": column, "data-label": headings[column] }, content, column === "stay" && position.rows.stayOnBoard));
    /** @type {HTMLTableRowElement} */
    this.element = h("tr", { "data-lot": contract },
      h("th", { scope: "row", "data-column": "lot" }, this.name, h("div", { class: "muted" }, say(gettext("%(hours)s MWh each"), { hours: count(hours) }))),
      cells);
  }

  /** Where the keyboard rests in this row. */
  get stop() {
    const { stayOnBoard } = this.position.rows;
    return isShown(stayOnBoard) ? stayOnBoard : this.name;
  }

  /** @param {boolean} isChosen */
  draw(isChosen) {
    const { position, parts } = this;
    const { kind, word, aside, detail } = stateOf(position);
    const staying = position.isBidding && !position.hasForm && position.bidThatCounts;
    this.element.dataset.state = kind;
    this.name.setAttribute("aria-current", String(isChosen));
    this.name.tabIndex = position.hasForm && position.rows.hasStay ? -1 : 0;
    position.rows.stayOnBoard.hidden = !position.hasForm;
    show(parts.price, prices(position));
    show(parts.excess, position.lot.history.at(-1)?.excess_band.label ?? NOTHING);
    show(parts.held, holding(position));
    show(parts.stay, !position.hasForm && (staying ? count(staying.closing_quantity) : NOTHING));
    show(parts.state,
      sign(kind),
      h("div", { class: "word" }, h("strong", null, word), aside && [" ", h("span", { class: "muted" }, aside)]),
      h("div", { class: "detail", title: detail }, detail));
    show(parts.most, amount(commitmentOf(position)));
  }
}

export class Board {
  /** @param {View} view @param {Position[]} positions @param {(position: Position, byPointer: boolean) => void} choose */
  constructor(view, positions, choose) {
    const headings = headingsOf(view);
    this.rows = positions.map((position) => new Row(position, headings));
    this.total = h("strong", { id: "total" });
    /** @type {HTMLElement} */
    this.element = h("table", null,
      h("thead", null, h("tr", null, Object.entries(headings).map(([column, text]) => h("th", { scope: "col", "data-column": column }, text)))),
      h("tbody", null, this.rows.map((row) => row.element)));
    for (const { element, position } of this.rows) {
      const { stayOnBoard } = position.rows;
      element.addEventListener("click", ({ target }) => target === stayOnBoard || choose(position, true));
      stayOnBoard.addEventListener("focus", () => choose(position, false));
    }
  }

  /** @param {Position} position */
  stopOf(position) {
    return (this.rows.find((row) => row.position === position) ?? this.rows[0]).stop;
  }

  /** @param {Position} chosen */
  draw(chosen) {
    for (const row of this.rows) row.draw(row.position === chosen);
    show(this.total, amount(this.rows.reduce((sum, row) => sum + commitmentOf(row.position), 0n)));
  }
}
