// The chosen lot, beside the board: its bid, its curve, its earlier rounds and its plan.

import { chartFloor, stepChart, supplyPoints } from "../chart.js";
import { h, show } from "../dom.js";
import { count, say, toCents } from "../figures.js";
import { supplyLevels } from "./amounts.js";
import { sendComplaint } from "./api.js";
import { BidForm } from "./bid_form.js";
import { button, isShown } from "./controls.js";
import { PlanEditor } from "./plan_editor.js";
import { isBeforeResults } from "./position.js";
import { history, result } from "./results.js";
import { levelHeadings, levelRows } from "./review_table.js";
import { planOutlook, rejections, standing } from "./standing.js";

/** @import { FormActions } from "./bid_form.js" */
/** @import { Position } from "./position.js" */
/** @import { Bid } from "./types.js" */
/** @typedef {"bid" | "curve" | "rounds" | "plan"} Tab */

/** @param {string} text */
const remark = (text) => h("p", { class: "muted" }, text);

/** Why there is nothing to bid. @param {Position} position */
function outlook({ view, lot, plan, sellsOn }) {
  const texts = [
    lot.excess_band && gettext("Supply still exceeds demand, so another round follows (§52)."),
    lot.side === "sell" && !sellsOn && gettext("You hold nothing, so you are out of this lot. You can still follow it."),
    lot.side === "buy" && gettext("You buy in this lot. Your quantity is entered, so there is nothing to send."),
    !lot.side && gettext("You have no quantity in this lot."),
    sellsOn && !view.round && gettext("Your form appears here when the auction starts."),
    sellsOn && planOutlook(plan, lot),
  ].filter(Boolean);
  return texts.length > 0 && h("p", { class: "note" }, texts.join(" "));
}

/** @param {Position} position @param {Bid} bid @param {string} caption */
function supplyChart({ view, lot }, bid, caption) {
  const levels = supplyLevels(bid, lot);
  const mark = lot.price ? toCents(lot.price) : null;
  const high = toCents(lot.opening_price);
  let low = toCents(lot.closing_price);
  if (view.model !== "clock") low = chartFloor(low, high, [mark ?? high, ...levels.map(([cents]) => cents)]);
  return stepChart({ caption, curves: [{ style: "supply", points: supplyPoints(levels, low, high) }], low, high, mark });
}

export class LotPanel {
  /** @param {Position} position @param {FormActions & {showTab: (tab: Tab) => void}} actions */
  constructor(position, actions) {
    const { contract, hours } = position.lot;
    const stack = (/** @type {object} */ attributes = {}) => h("div", { class: "stack", ...attributes });
    this.position = position;
    this.form = new BidForm(position, actions);
    this.planEditor = new PlanEditor(contract, position.room);
    this.parts = { standing: stack({ role: "status" }), failure: stack({ role: "alert" }), rejections: stack(), sketch: h("div", { class: "chart sketch" }), noPlan: remark(gettext("A plan is for a lot that you can still sell in.")) };
    const { parts } = this;
    /** @type {Record<Tab, HTMLElement>} */
    this.panes = {
      bid: h("div", { class: "stack" }, this.form.element, parts.failure, parts.rejections, parts.standing, parts.sketch),
      curve: stack({ class: "stack chart" }),
      rounds: stack(),
      plan: h("div", { class: "stack" }, this.planEditor.element, parts.noPlan),
    };
    /** @param {Tab} tab @param {string} label @param {string} key */
    const tabButton = (tab, label, key) => button(`show-${tab}`, label, () => actions.showTab(tab), { key });
    /** @type {Record<Tab, HTMLElement>} */
    this.tabs = {
      bid: tabButton("bid", gettext("Bid"), "B"),
      curve: tabButton("curve", gettext("Curve"), "C"),
      rounds: tabButton("rounds", gettext("Rounds"), "R"),
      plan: tabButton("plan", gettext("Plan"), "P"),
    };
    /** @type {HTMLElement} */
    this.element = h("section", { class: "card lot", "aria-label": contract, "data-contract": contract, hidden: true },
      h("header", null, h("h2", { translate: "no" }, contract), h("span", { class: "muted" }, say(gettext("%(hours)s MWh a contract"), { hours: count(hours) }))),
      h("div", { class: "tabs" }, Object.values(this.tabs)),
      h("div", { class: "body", tabindex: 0, role: "group", "aria-label": gettext("Details of the lot") }, Object.values(this.panes)));
    parts.rejections.addEventListener("click", (/** @type {MouseEvent} */ event) => this.complain(event));
  }

  /** Where the keyboard enters a tab. @param {Tab} tab @returns {HTMLElement} */
  entranceOf(tab) {
    return [...this.panes[tab].querySelectorAll("input")].find(isShown) ?? this.tabs[tab];
  }

  /** @param {Tab} chosen */
  draw(chosen) {
    const { position, parts } = this;
    const { view, lot, room } = position;
    for (const tab of /** @type {Tab[]} */ (Object.keys(this.tabs))) {
      this.tabs[tab].setAttribute("aria-pressed", String(tab === chosen));
      this.panes[tab].hidden = tab !== chosen;
    }
    this.form.draw();
    if (lot.status !== "open") show(parts.standing, result(lot));
    else show(parts.standing, position.isBidding ? standing(position) : outlook(position));
    show(parts.rejections, isBeforeResults(view) && rejections(view, lot, room.mayAct));
    show(this.panes.rounds, history(lot) ?? remark(gettext("Each round's prices and excess appear here.")));
    this.planEditor.update(view, lot);
    parts.noPlan.hidden = position.sellsOn;
    this.drawCurve();
  }

  drawCurve() {
    const { position } = this;
    const { lot } = position;
    const isTyped = position.isOpen && position.isUnsent;
    const bid = isTyped ? position.rows.read().bid : position.bidThatCounts;
    if (!bid || lot.closing_price === null || lot.status === "cancelled") {
      show(this.parts.sketch);
      show(this.panes.curve, remark(gettext("Your supply curve appears here once you type a bid.")));
      return;
    }
    const caption = isTyped ? gettext("Your supply as typed, contracts by €/MWh") : gettext("Your supply in this round, contracts by €/MWh");
    show(this.parts.sketch, supplyChart(position, bid, caption));
    show(this.panes.curve, supplyChart(position, bid, caption), h("table", { class: "levels" }, levelHeadings(), h("tbody", null, levelRows(bid, lot))));
  }

  /** @param {MouseEvent} event */
  async complain({ target }) {
    const pressed = /** @type {HTMLElement} */ (target).closest("button");
    if (!pressed?.dataset.bid) return;
    show(this.parts.failure);
    const failure = await sendComplaint(this.position.view.id, pressed.dataset.bid, "replacesLater" in pressed.dataset);
    show(this.parts.failure, failure && h("p", { class: "note bad" }, failure));
  }
}
