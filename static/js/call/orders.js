// The member's own orders, and what it has sent.

import { h, table } from "../dom.js";
import { count, price, say, time } from "../figures.js";

const sideName = (side) => (side === "buy" ? gettext("Buy") : gettext("Sell"));

/** An instruction in a sentence. */
export function describe({ action, side, quantity, price: limit }) {
  if (action === "withdraw") return gettext("Withdraw an order");
  const sentence = action === "change" ? gettext("Change an order to %(quantity)s at %(price)s €/MWh")
    : side === "buy" ? gettext("Buy %(quantity)s at up to %(price)s €/MWh") : gettext("Sell %(quantity)s at %(price)s €/MWh or more");
  return say(sentence, { quantity: count(quantity), price: price(limit) });
}

export const reasonsOf = (answer) => answer.reasons.map((reason) => h("div", null, reason.message, " ", h("span", { class: "muted" }, reason.rule)));

/** The buttons carry the order's id, and the room listens for them. */
export function ownOrders(view, mayAct) {
  if (!view.orders.length) return h("p", { class: "inset muted" }, gettext("You have no order in the book."));
  const button = (order, action, text) => h("button", { type: "button", "data-action": action, "data-order": order.id }, text);
  const last = (order) => {
    if (view.result) return h("strong", null, count(order.filled));
    if (order.fixed) return h("span", { class: "tag" }, gettext("Fixed"));
    return mayAct && h("span", { class: "row-actions" }, button(order, "change", gettext("Change")), button(order, "withdraw", gettext("Withdraw")));
  };
  const lastHeading = view.result ? gettext("Filled") : h("span", { class: "unseen" }, gettext("Change"));
  return table(
    [[gettext("Side")], [gettext("Contracts"), true], ["€/MWh", true], [gettext("Time"), true], [lastHeading, true]],
    view.orders.map((order) => [sideName(order.side), count(order.quantity), price(order.price), time(order.since), last(order)]));
}

export function receipts(view) {
  if (!view.instructions.length) return h("li", { class: "muted" }, gettext("Each order that you send gets a signed receipt."));
  return view.instructions.map((sent) => h("li", null,
    h("span", { class: `tag ${sent.status}` }, sent.status === "accepted" ? gettext("Accepted") : gettext("Rejected")), " ", describe(sent),
    reasonsOf(sent),
    sent.warnings.map((warning) => h("div", null, `! ${warning.message}`)),
    h("div", { class: "muted" }, `${time(sent.arrived_at)} · ${sent.placed_by} · `,
      h("a", { href: `/api/v1/auctions/${view.id}/orders/${sent.id}/receipt.json` }, gettext("Receipt")))));
}
