// What a page says about the call's random end. It knows only the latest possible one.

import { secondsUntil } from "../clock.js";
import { h, show } from "../dom.js";
import { say, time } from "../figures.js";

const LAST_SECONDS = 30;

export const isCallOpen = (view) => view.status === "running" && view.phase === "call" && !view.call_ended_at && secondsUntil(view.phase_ends_at) > 0;

/** The tag beside the countdown. */
export function showEndWarning(view) {
  const warns = isCallOpen(view) && view.ends_at_random;
  const anyMoment = warns && secondsUntil(view.phase_ends_at) <= LAST_SECONDS;
  const from = () => time(Date.parse(view.phase_ends_at) - LAST_SECONDS * 1000);
  show(document.getElementById("glance"), warns && h("span", { class: anyMoment ? "tag rejected" : "tag" },
    anyMoment ? `! ${gettext("The call may end at any moment")}` : say(gettext("May end from %(time)s"), { time: from() })));
}

export function showDraws(root, view) {
  const place = root.querySelector("[data-draws]");
  if (!place) return;
  show(place, view.draws.map((draw, index) => h("li", null,
    h("strong", null, draw.end ? say(gettext("Drawn end: %(time)s"), { time: time(draw.end) }) : say(gettext("Latest end: %(time)s"), { time: time(draw.latest_end) })),
    index < view.draws.length - 1 && [" ", h("span", { class: "tag" }, gettext("Superseded"))],
    h("div", { class: "digest" }, draw.end && `SHA-256("${view.id} ${draw.end} ${draw.salt}") = `, draw.commitment))));
}
