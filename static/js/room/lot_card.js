// One lot in the room.

import { chartFloor, stepChart, supplyPoints } from "../chart.js";
import { h, keys, show } from "../dom.js";
import { count, price, say, toCents } from "../figures.js";
import { sendComplaint } from "./api.js";
import { BidForm } from "./bid_form.js";
import { PlanEditor } from "./plan_editor.js";
import { history, result } from "./results.js";
import { supplyLevels } from "./review.js";
import { planOutlook, rejections, standing } from "./standing.js";

const BEFORE_RESULTS = ["initial_information", "submission", "post_validation", "processing"];

export class LotCard {
  constructor(index, lot, room) {
    this.room = room;
    this.form = null;
    const stack = (attributes) => h("div", { class: "stack", ...attributes });
    this.parts = { head: stack({ "aria-live": "polite" }), standing: stack({ role: "status" }), form: stack(), rejections: stack(), failure: stack({ role: "alert" }), chart: h("div", { class: "chart" }), history: stack() };
    const { parts } = this;
    this.planEditor = new PlanEditor(lot.contract, room);
    this.heading = h("h2", { tabindex: -1 }, lot.contract, " ", h("span", { class: "muted" }, say(gettext("%(hours)s MWh a contract"), { hours: count(lot.hours) })));
    this.element = h("section", { class: "card lot", id: `lot-${index}`, "aria-label": lot.contract, "data-contract": lot.contract },
      h("header", null, this.heading),
      h("div", { class: "halves" },
        h("div", { class: "stack" }, parts.head, parts.standing, parts.form, parts.failure, parts.rejections),
        h("div", { class: "stack" }, parts.chart, parts.history, this.planEditor.element)));
  }

  /** Whether the member has something to bid with in a round that is under way. */
  get isBidding() {
    const { view, lot } = this;
    return lot.status === "open" && lot.opening_quantity > 0 && !view.ended_at && lot.closing_price !== null && BEFORE_RESULTS.includes(view.phase);
  }

  update(view, lot) {
    this.view = view;
    this.lot = lot = this.withAnswer(view, lot);
    const { parts, room } = this;
    show(parts.head, lot.status === "open" ? this.prices() : result(lot));
    show(parts.standing, this.isBidding ? standing(view, lot, room.username, room.plans.of(lot.contract)) : this.position());
    this.planEditor.update(view, lot);
    this.placeForm();
    // Compared as data, since the seller may have unfolded one.
    const rejected = JSON.stringify([lot.bids, lot.bid_details?.id, view.takes_complaints, BEFORE_RESULTS.includes(view.phase)]);
    if (rejected !== this.shownRejections) {
      this.shownRejections = rejected;
      show(parts.failure);
      parts.rejections.replaceChildren(...(BEFORE_RESULTS.includes(view.phase) ? rejections(view, lot, room.mayAct && ((...bid) => this.complain(...bid))) : []));
    }
    show(parts.history, history(lot));
    this.tick(room.isOpen());
    this.drawChart();
  }

  /** The server's answer to a bid may come before the push that shows it. */
  withAnswer(view, lot) {
    const receipt = this.answer?.receipt;
    const isNews = receipt?.round === view.round && view.phase === "submission" && !lot.bids.some((bid) => bid.id === receipt.id);
    if (!isNews || lot.bid_details?.arrived_at > receipt.arrived_at) return lot;
    return { ...lot, bid: receipt.content, bid_details: { ...receipt, placed_by: this.room.username, warnings: this.answer.warnings } };
  }

  prices() {
    const { view, lot } = this;
    const range = view.model === "clock" && view.round
      ? [gettext("Opening → closing, €/MWh"), `${price(lot.opening_price)} → ${price(lot.closing_price)}`]
      : [gettext("Reserve price, €/MWh"), price(lot.reserve_price)];
    const bought = lot.declared.reduce((sum, entry) => sum + entry.quantity, 0);
    const kept = lot.excess_band && lot.history.at(-1).closing_quantity;
    return keys(
      range,
      lot.side === "sell" && [gettext("Contracts you hold"), count(kept ?? lot.opening_quantity)],
      lot.side === "buy" && [gettext("Contracts you want"), count(bought)],
      lot.excess_band && [gettext("Excess supply"), lot.excess_band.label]);
  }

  position() {
    const { view, lot } = this;
    if (lot.status !== "open") return null;
    const isOut = lot.side === "sell" && (lot.excess_band ? lot.history.at(-1).closing_quantity : lot.opening_quantity) === 0;
    const texts = [
      lot.excess_band && gettext("Supply still exceeds demand, so another round follows (§52)."),
      isOut && gettext("You hold nothing, so you are out of this lot. You can still follow it."),
      lot.side === "buy" && gettext("You buy in this lot. Your quantity is entered, so there is nothing to send."),
      !lot.side && gettext("You have no quantity in this lot."),
      lot.side === "sell" && !isOut && !view.round && gettext("Your form appears here when the auction starts."),
      !isOut && planOutlook(this.room.plans.of(lot.contract), lot),
    ].filter(Boolean);
    return texts.length ? h("p", { class: "note" }, texts.join(" ")) : null;
  }

  placeForm() {
    const { view, lot, room } = this;
    const terms = this.isBidding && room.mayAct ? [view.round, lot.closing_price, lot.opening_quantity].join() : null;
    if (terms === this.formTerms) return;
    this.formTerms = terms;
    const onAnswer = (answer) => {
      if (answer.status === "accepted") this.answer = answer;
      room.onAnswer();
    };
    const onChange = () => {
      this.drawChart();
      room.onChange();
    };
    this.form = terms && new BidForm(view, lot, { ...room, onAnswer, onChange });
    this.parts.form.replaceChildren(...(this.form ? [this.form.element] : []));
  }

  tick(isOpen) {
    this.form?.update(this.view, this.lot, isOpen);
  }

  drawChart() {
    const { view, lot, form } = this;
    const typing = form && (form.isOpen || view.phase === "initial_information");
    const bid = typing ? form.rows.read().bid : (lot.bid ?? lot.default_bid);
    if (!bid || lot.closing_price === null || lot.status === "cancelled") {
      show(this.parts.chart, !lot.history.length && h("p", { class: "muted" }, gettext("Each round's prices and excess appear here.")));
      return;
    }
    const levels = supplyLevels(bid, lot);
    const mark = lot.price && toCents(lot.price);
    const [closing, high] = [toCents(lot.closing_price), toCents(lot.opening_price)];
    const low = view.model === "clock" ? closing : chartFloor(closing, high, [mark ?? high, ...levels.map(([cents]) => cents)]);
    const caption = typing ? gettext("Your supply as typed, contracts by €/MWh") : gettext("Your supply in this round, contracts by €/MWh");
    show(this.parts.chart, stepChart({ caption, curves: [{ style: "supply", points: supplyPoints(levels, low, high) }], low, high, mark }));
  }

  async complain(bid, replacesLater) {
    const failure = await sendComplaint(this.view.id, bid, replacesLater);
    show(this.parts.failure, failure && h("p", { class: "note bad" }, failure));
    this.room.onAnswer();
  }
}
