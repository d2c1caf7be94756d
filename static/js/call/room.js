// A member's room in a call auction.

import { onBeat } from "../beat.js";
import { follow } from "../connection.js";
import { useDialogs } from "../dialogs.js";
import { h, patch, show } from "../dom.js";
import { moment, price, say, time } from "../figures.js";
import { messages, notices } from "../room/notices.js";
import { showConnection, showProgress, showTime } from "../status_bar.js";
import { showBook } from "./book.js";
import { isCallOpen, showDraws, showEndWarning } from "./ending.js";
import { ownOrders, receipts } from "./orders.js";
import { Ticket } from "./ticket.js";

const part = (id) => document.getElementById(id);
let view = JSON.parse(part("first-view").textContent);
const ticket = part("ticket") && new Ticket(view, () => refresh());

function standing() {
  if (view.status !== "running" && view.status !== "announced") return null;
  const text = {
    validation: gettext("The call has ended. The result is provisional until the operator validates it."),
    readiness: gettext("Waiting for the operator."),
  }[view.waiting_for];
  return text && h("p", { class: "note" }, text);
}

// The start can be set again, and the market's reference price can change, until the call opens.
function showTerms() {
  if (part("starts-at")) {
    show(part("starts-at"), moment(view.starts_at));
    show(part("announced-end"), time(view.announced_end));
  }
  const own = view.own_reference_price;
  part("own-reference-price").hidden = !own;
  if (!own) return;
  const prices = { price: price(own.price), market: price(own.market_price) };
  const both = say(gettext("The operator's reference price of %(price)s €/MWh takes the place of the market's, %(market)s €/MWh."), prices);
  show(part("own-reference-price"), h("p", { class: "note" }, both, " ", h("span", { class: "said" }, own.reason)));
}

function tick() {
  showTime(view);
  showEndWarning(view);
  ticket?.update(view, isCallOpen(view));
  patch(part("orders"), h("div", null, ownOrders(view, Boolean(ticket?.isOpen))));
}

function draw(latest) {
  view = latest;
  showProgress(view);
  showTerms();
  show(part("notices"), notices(view), standing());
  show(part("messages"), messages(view));
  show(part("instructions"), receipts(view));
  if (part("account")) show(part("account"), view.account ?? "–");
  showBook(document, view);
  showDraws(document, view);
  tick();
}

part("orders").addEventListener("click", ({ target }) => {
  const order = view.orders.find(({ id }) => id === target.dataset.order);
  if (!order || ticket.sending) return;
  if (target.dataset.action === "change") ticket.edit(order);
  else ticket.withdraw(order);
});

const refresh = follow(view, draw, showConnection);
useDialogs(refresh);
onBeat(tick);
