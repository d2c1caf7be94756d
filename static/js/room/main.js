// The bidder's room.

import { secondsUntil } from "../clock.js";
import { follow } from "../connection.js";
import { useDialogs } from "../dialogs.js";
import { h, show } from "../dom.js";
import { showConnection, showProgress, showTime } from "../status_bar.js";
import { LotCard } from "./lot_card.js";
import { messages, notices } from "./notices.js";

const part = (id) => document.getElementById(id);
let view = JSON.parse(part("first-view").textContent);

const room = {
  username: part("lots").dataset.username,
  mayAct: part("lots").hasAttribute("data-may-act"),
  isOpen: () => view.status === "running" && view.phase === "submission" && secondsUntil(view.phase_ends_at) > 0,
  onChange: showAllLotsButton,
  onAnswer() {
    draw(view);
    refresh();
  },
};
const cards = view.lots.map((lot, index) => new LotCard(index, lot, room));
const allLotsButton = h("button", { type: "button", onclick: reviewOrSendAll });
const allLots = h("div", { class: "buttons all-lots" }, allLotsButton);
part("lots").append(...cards.map((card) => card.element), allLots);

const openForms = () => cards.map((card) => card.form).filter((form) => form?.isOpen);
const allInReview = () => openForms().every((form) => form.step === "reviewing");

function showAllLotsButton() {
  allLots.hidden = openForms().length < 2;
  allLotsButton.className = allInReview() ? "primary" : "";
  show(allLotsButton, allInReview() ? gettext("Send all bids") : gettext("Review all lots"));
}

function reviewOrSendAll(event) {
  const forms = openForms();
  if (!allInReview()) {
    forms.filter((form) => form.step === "typing" && !form.review())[0]?.rows.focus();
  } else if (event.detail < 2 && forms.every((form) => form.reviewing.reportValidity())) {
    forms.forEach((form) => form.send()); // a double click must not skip the review
  }
}

function glance() {
  return cards.filter((card) => card.isBidding).map(({ element, lot }) =>
    h("a", { href: `#${element.id}`, class: lot.bid ? "tag accepted" : "tag pending" },
      `${lot.bid ? "✓" : "!"} ${lot.contract}: ${lot.bid ? gettext("bid in") : gettext("no bid")}`));
}

function tick() {
  const bidding = cards.filter((card) => card.isBidding);
  const remark = bidding.every((card) => card.lot.bid) ? `✓ ${gettext("bid in")}` : `! ${gettext("no bid")}`;
  showTime(view, bidding.length && view.phase === "submission" ? remark : "");
  cards.forEach((card) => card.tick(room.isOpen()));
  showAllLotsButton();
}

function draw(latest) {
  if (latest.application?.state !== "accepted") {
    location.reload(); // the operator has taken the member out
    return;
  }
  view = latest;
  showProgress(view);
  show(part("notices"), notices(view));
  show(part("messages"), messages(view));
  cards.forEach((card, index) => card.update(view, view.lots[index]));
  show(part("glance"), glance());
  document.querySelectorAll("[data-once-ended]").forEach((element) => (element.hidden = !view.ended_at));
  document.querySelectorAll("[data-while-waiting-for]").forEach((element) => (element.hidden = element.dataset.whileWaitingFor !== view.waiting_for));
  tick();
}

const refresh = follow(view, draw, showConnection);
useDialogs(refresh);
setInterval(tick, 200);
