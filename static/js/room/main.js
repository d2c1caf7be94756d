// The bidder's room.

import { secondsUntil } from "../clock.js";
import { follow } from "../connection.js";
import { useDialogs } from "../dialogs.js";
import { h, show } from "../dom.js";
import { say } from "../figures.js";
import { showConnection, showProgress, showTime } from "../status_bar.js";
import { Alerts } from "./alerts.js";
import { AllLots } from "./all_lots.js";
import { stepsOf } from "./curves.js";
import { FocusKeeper } from "./focus.js";
import { LotCard } from "./lot_card.js";
import { messages, notices } from "./notices.js";
import { Plans } from "./plans.js";

const LOTS_AT_A_GLANCE = 4; // more would fill a phone's screen
const part = (id) => document.getElementById(id);
let view = JSON.parse(part("first-view").textContent);

const room = {
  username: part("lots").dataset.username,
  mayAct: part("lots").hasAttribute("data-may-act"),
  isOpen: () => view.status === "running" && view.phase === "submission" && secondsUntil(view.phase_ends_at) > 0,
  plans: new Plans(view.id, () => draw(view)),
  fillFrom,
  onChange: () => allLots.draw(),
  onAnswer() {
    draw(view);
    refresh();
  },
};
const cards = view.lots.map((lot, index) => new LotCard(index, lot, room));
const openForms = () => cards.map((card) => card.form).filter((form) => form?.isOpen);
const allLots = new AllLots(openForms);
const focus = new FocusKeeper(cards);
const alerts = new Alerts(part("alerts"), part("last-minute"));
part("lots").append(...cards.map((card) => card.element), allLots.element);

/** A file's rows go to the form of each lot that they name. */
async function fillFrom(rows) {
  const outcome = { filled: [], unused: [] };
  for (const contract of new Set(rows.map((row) => row.contract))) {
    const form = openForms().find(({ lot, step }) => lot.contract === contract && ["typing", "reviewing"].includes(step));
    if (!form) outcome.unused.push(contract);
    else if (await form.fillFromSteps(stepsOf(rows, contract))) outcome.filled.push(contract);
  }
  return outcome;
}

function glance() {
  const bidding = cards.filter((card) => card.isBidding);
  const tag = ({ element, lot }, text) => h("a", { href: `#${element.id}`, class: lot.bid ? "tag accepted" : "tag pending" }, `${lot.bid ? "✓" : "!"} ${text}`);
  if (bidding.length <= LOTS_AT_A_GLANCE) return bidding.map((card) => tag(card, `${card.lot.contract}: ${card.lot.bid ? gettext("bid in") : gettext("no bid")}`));
  const without = bidding.filter((card) => !card.lot.bid);
  return tag(without[0] ?? bidding[0], say(gettext("Lots with a bid: %(count)s of %(total)s"), { count: bidding.length - without.length, total: bidding.length }));
}

function tick() {
  const bidding = cards.filter((card) => card.isBidding);
  const remark = bidding.every((card) => card.lot.bid) ? `✓ ${gettext("bid in")}` : `! ${gettext("no bid")}`;
  showTime(view, bidding.length && view.phase === "submission" ? remark : "");
  cards.forEach((card) => card.tick(room.isOpen()));
  allLots.draw();
  focus.keep();
  alerts.watch(view, room.isOpen() ? bidding.map((card) => card.lot) : []);
  room.plans.keepFresh(view);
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
  tick();
}

const refresh = follow(view, draw, (state) => {
  showConnection(state);
  tick(); // a browser slows a hidden tab's timers, and not its socket
});
useDialogs(refresh);
setInterval(tick, 200);
