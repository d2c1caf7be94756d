// A member's room in a call auction.

import { onBeat } from "../beat.js";
import { follow } from "../connection.js";
import { useDialogs } from "../dialogs.js";
import { h, patch, show } from "../dom.js";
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

function tick() {
  showTime(view);
  showEndWarning(view);
  ticket?.update(view, isCallOpen(view));
  patch(part("orders"), h("div", null, ownOrders(view, Boolean(ticket?.isOpen))));
}

function draw(latest) {
  view = latest;
  showProgress(view);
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
