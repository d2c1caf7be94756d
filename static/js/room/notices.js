// What the room says beside the lots, and the list of messages.

import { secondsUntil } from "../clock.js";
import { h } from "../dom.js";
import { moment, say, time } from "../figures.js";

const FRESH_SECONDS = 120;

const words = (message) => [message.headline && h("strong", null, message.headline, " "), h("span", { class: "said" }, message.text)];

export const freshMessages = (view) => view.messages.filter((message) => message.sender === "operator" && secondsUntil(message.at) > -FRESH_SECONDS);

export function notices(view) {
  const waiting = {
    closing_price: gettext("The round waits for the operator to enter its closing prices."),
    operator: gettext("Waiting for the operator."),
    regulator: gettext("Waiting for the regulator to validate the result."),
  }[view.waiting_for];
  const stopped = {
    suspended: gettext("The auction is suspended. Every bid is kept, and the clock has stopped."),
    cancelled: gettext("The auction is cancelled."),
  }[view.status];
  const fresh = freshMessages(view).filter((message) => !(stopped && message.headline && !message.member));
  const next = view.next_round && { round: view.round + 1, start: time(view.next_round.initial_information), from: time(view.next_round.submission), until: time(view.next_round.post_validation) };
  return [
    stopped && h("p", { class: "note warning" }, h("strong", null, stopped, " "), h("span", { class: "said" }, view.stop_reason)),
    !stopped && waiting && h("p", { class: "note" }, waiting),
    fresh.map((message) => h("p", { class: "note" }, h("span", { class: "muted" }, say(gettext("From the operator, %(time)s"), { time: time(message.at) })), " ", words(message))),
    next && h("p", { class: "note" }, say(gettext("Round %(round)s is expected to open at %(start)s, with submission from %(from)s to %(until)s."), next)),
  ];
}

export function messages(view) {
  const whose = (message) => (message.sender === "member" ? gettext("From you") : message.member ? gettext("To you") : gettext("To everyone"));
  if (!view.messages.length) return h("li", { class: "muted" }, gettext("No messages."));
  return view.messages.map((message) => h("li", null, h("div", { class: "muted" }, `${moment(message.at)} · ${whose(message)}`), words(message)));
}
