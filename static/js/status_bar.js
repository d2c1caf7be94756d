// The bar that says which phase it is, how long is left and whether the page is live.

import { countdownText, secondsUntil } from "./clock.js";
import { h, show } from "./dom.js";
import { moment, say } from "./figures.js";
import { isStopped } from "./page_user.js";

const URGENT_SECONDS = 10;
const DAY_SECONDS = 86_400;
const bar = document.getElementById("status-bar");
const part = (id) => bar.querySelector(`#${id}`);
const phases = [...document.querySelectorAll(".phases li")];

// The bar's height varies, and whatever takes the focus must not scroll in under it.
new ResizeObserver(([{ target }]) => (document.documentElement.style.scrollPaddingTop = `${target.offsetHeight + 8}px`)).observe(bar);

/** The bar's large text, and the small word after it. */
function timeLeft(view) {
  const counting = (iso, after) => ({ text: countdownText(secondsUntil(iso)), after, counting: true });
  if (view.status === "announced" && view.starts_at && !view.waiting_for) {
    if (secondsUntil(view.starts_at) > DAY_SECONDS) return { text: moment(view.starts_at) };
    return counting(view.starts_at, gettext("to the start"));
  }
  if (view.status === "announced") return { text: gettext("Waiting") };
  if (view.status === "suspended" && view.resumes_at) {
    if (secondsUntil(view.resumes_at) > DAY_SECONDS) return { text: view.status_label, after: say(gettext("until %(time)s"), { time: moment(view.resumes_at) }) };
    return counting(view.resumes_at, gettext("until it resumes"));
  }
  if (view.status !== "running") return { text: view.status_label };
  if (view.waiting_for || !view.phase_ends_at) return { text: gettext("Waiting") };
  return counting(view.phase_ends_at, gettext("left"));
}

export function showProgress(view) {
  const state = view.ended_at ? "ended" : view.status === "suspended" ? "suspended" : view.waiting_for;
  for (const element of document.querySelectorAll("[data-shown-when]")) element.hidden = element.dataset.shownWhen !== state;
  const current = view.ended_at ? -1 : phases.findIndex((item) => item.dataset.phase === view.phase);
  phases.forEach((item, index) => {
    item.classList.toggle("done", index < current || view.status === "finished");
    if (index === current) item.setAttribute("aria-current", "step");
    else item.removeAttribute("aria-current");
  });
  const round = view.round && view.model === "clock" ? say(gettext("Round %(round)s"), view) : "";
  show(part("round"), round);
  const where = view.status === "running" ? [round, phases[current]?.textContent] : [view.status_label];
  show(part("announcer"), where.filter(Boolean).join(": "));
}

/** Call it several times a second. The remark joins the time in the tab's title. */
export function showTime(view, remark = "") {
  if (isStopped()) return;
  const { text, after, counting } = timeLeft(view);
  const urgent = view.status === "running" && view.phase === "submission" && counting && secondsUntil(view.phase_ends_at) <= URGENT_SECONDS;
  part("countdown").classList.toggle("urgent", Boolean(urgent));
  show(part("countdown"), h("strong", counting ? { translate: "no" } : { class: "word" }, text), after ? ` ${after}` : null);
  const title = [text, remark, view.name].filter(Boolean).join(" · ");
  if (document.title !== title) document.title = title;
}

export function showConnection(state) {
  const words = { live: gettext("Live"), polling: gettext("Live, by polling"), offline: gettext("No connection") };
  const signIn = () => h("a", { href: `/sign-in/?next=${encodeURIComponent(location.pathname)}` }, gettext("Sign in again"));
  part("connection").className = state === "live" || state === "polling" ? "dot on" : "dot trouble";
  show(part("connection"), words[state] ?? signIn());
}
