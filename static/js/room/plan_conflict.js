// A plan that was changed elsewhere while this one was typed: both, side by side, and the choice between them.

import { h } from "../dom.js";
import { count, price, say, time, toCents } from "../figures.js";

/** @import { Plan, Step } from "./types.js" */

/** @param {string} heading @param {{steps: Step[], automatic: boolean} | undefined} plan @param {HTMLElement} choice */
function column(heading, plan, choice) {
  const steps = (plan?.steps ?? []).toSorted((a, b) => toCents(b.price) - toCents(a.price));
  const lines = steps.map((step) => say(gettext("%(count)s at %(price)s"), { count: count(step.quantity), price: price(step.price) }));
  if (!steps.length) lines.push(gettext("No plan"));
  else if (plan?.automatic) lines.push(gettext("automatic"));
  return h("div", null, h("strong", null, heading), h("ul", null, lines.map((line) => h("li", null, line))), choice);
}

/** @param {{steps: Step[], automatic: boolean}} mine @param {Plan | undefined} theirs undefined if it was erased */
export function bothPlans(mine, theirs) {
  let headline = gettext("This plan was erased while you were changing it. Yours is not saved.");
  if (theirs) headline = say(gettext("%(user)s saved another plan at %(time)s. Yours is not saved."), { user: theirs.saved_by, time: time(theirs.saved_at) });
  const keepTheirs = h("button", { type: "button", "data-do": "keep-theirs" }, gettext("Keep theirs"));
  const keepMine = h("button", { type: "button", "data-do": "keep-mine", "data-replaces": theirs?.saved_at }, gettext("Save mine"));
  return h("div", { class: "note warning stack conflict" },
    h("p", null, headline),
    h("div", { class: "both" }, column(gettext("Theirs"), theirs, keepTheirs), column(gettext("Yours"), mine, keepMine)));
}
