// The order form: type, review, send. A push never touches what has been typed.

import { h, show } from "../dom.js";
import { count, euros, priceToType, say } from "../figures.js";
import { sendOnce } from "../room/api.js";
import { readPrice, readQuantity } from "../typed_numbers.js";
import { describe, reasonsOf } from "./orders.js";
import { acknowledgements } from "./unusual.js";

const part = (id) => document.getElementById(id);

export class Ticket {
  constructor(view, onAnswer) {
    Object.assign(this, { view, onAnswer, form: part("ticket").querySelector("form"), isOpen: false, sending: false });
    this.inputs = this.form.elements;
    if (view.min_price !== null && view.min_price === view.max_price) {
      Object.assign(this.inputs.price, { defaultValue: priceToType(view.min_price), readOnly: true });
    }
    this.form.addEventListener("submit", (event) => {
      event.preventDefault();
      if (part("review").hidden) this.reviewTyped(); // Enter on an acknowledgement must not draw it anew
    });
    this.form.addEventListener("reset", () => this.edit(null));
    this.edit(null);
  }

  update(view, isOpen) {
    Object.assign(this, { view, isOpen });
    part("ticket").hidden = Boolean(view.result || view.ended_at) && !part("answer").querySelector(".bad");
    part("typing").querySelector("button").disabled = !isOpen;
  }

  /** Type a new order, or a change to this one. */
  edit(order) {
    this.changing = order;
    show(part("ticket-title"), order ? gettext("Change an order") : gettext("New order"));
    for (const radio of this.inputs.side) radio.disabled = Boolean(order);
    this.showReview(null);
    if (!order) return;
    this.inputs.side.value = order.side;
    this.inputs.quantity.value = order.quantity;
    this.inputs.price.value = priceToType(order.price);
    this.inputs.quantity.focus();
  }

  showReview(content) {
    part("review").replaceChildren(...(content ?? []).filter(Boolean));
    part("review").hidden = !content;
    part("typing").hidden = this.form.querySelector("fieldset").disabled = Boolean(content);
    if (content) part("review").focus();
  }

  reviewTyped() {
    const { side, quantity, price } = this.inputs;
    const [size, limit] = [readQuantity(quantity.value), readPrice(price.value)];
    quantity.setAttribute("aria-invalid", size.value === undefined);
    price.setAttribute("aria-invalid", limit.value === undefined);
    const faults = [size.error, limit.error].filter(Boolean);
    if (!faults.length && (!side.value || size.value === undefined || limit.value === undefined)) faults.push(gettext("Give a side, a quantity and a price."));
    show(part("answer"), faults.map((fault) => h("p", { class: "note bad" }, fault)));
    if (faults.length) return;
    const [old, body] = [this.changing, { quantity: size.value, price: limit.value }];
    const mwh = body.quantity * this.view.hours;
    this.review(old ? `${old.id}/change/` : "", old ? body : { ...body, side: side.value }, gettext("Send order"), [
      h("strong", null, describe({ ...body, side: side.value })),
      h("p", null, say(gettext("%(mwh)s MWh, worth %(value)s at your limit."), { mwh: count(mwh), value: euros(mwh, body.price) })),
      old && (old.price !== body.price || old.quantity < body.quantity) && h("p", null, gettext("A new price or a larger quantity takes a new time.")),
      ...acknowledgements(body, this.view).map((text) => h("label", { class: "note warning" }, h("input", { type: "checkbox", required: true }), text)),
    ]);
  }

  withdraw(order) {
    this.review(`${order.id}/withdraw/`, {}, gettext("Withdraw the order"), [h("strong", null, gettext("Withdraw an order")), h("p", null, describe(order))]);
  }

  review(route, body, verb, lines) {
    show(part("answer"));
    // A double click on "Review order" must not skip the review.
    const isAcknowledged = () => [...part("review").querySelectorAll("input")].every((box) => box.reportValidity());
    const onSend = (event) => event.detail < 2 && isAcknowledged() && this.send(route, body);
    const onBack = () => {
      this.showReview(null);
      this.inputs.quantity.focus();
    };
    this.showReview([...lines, h("div", { class: "buttons" },
      h("button", { type: "button", class: "primary", onclick: onSend }, verb), h("button", { type: "button", onclick: onBack }, gettext("Go back")))]);
  }

  async send(route, body) {
    this.sending = true;
    part("review").querySelectorAll("button").forEach((button) => (button.disabled = true));
    const retrying = () => show(part("answer"), h("p", { class: "note warning" }, gettext("No answer yet. It is being sent again, and cannot count twice.")));
    const answer = await sendOnce(`/api/v1/auctions/${this.view.id}/orders/${route}`, body, retrying);
    this.sending = false;
    this.showReview(null);
    if (answer.status === "accepted") {
      if (!route.endsWith("withdraw/") || route.startsWith(this.changing?.id)) this.form.reset();
      const { action, content } = answer.receipt;
      show(part("answer"), h("p", { class: "note good" }, h("strong", null, `✓ ${gettext("Accepted")}: `), describe({ action, ...content })));
    } else {
      show(part("answer"), h("div", { class: "note bad" }, h("strong", null, `✗ ${gettext("Rejected")}`), answer.status ? reasonsOf(answer) : h("div", null, answer.detail)));
    }
    this.inputs.quantity.focus();
    this.onAnswer();
  }
}
