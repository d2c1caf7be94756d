// The bidder's room.

import { onBeat } from "../beat.js";
import { follow } from "../connection.js";
import { useDialogs } from "../dialogs.js";
import { h, show } from "../dom.js";
import { say } from "../figures.js";
import { isStopped } from "../page_user.js";
import { showConnection, showProgress, showTime } from "../status_bar.js";
import { Alerts } from "./alerts.js";
import { isShown } from "./controls.js";
import { Desk } from "./desk.js";
import { useKeys } from "./keys.js";
import { freshMessages, messages, notices } from "./notices.js";
import { Plans } from "./plans.js";
import { Position, takesBids } from "./position.js";
import { sign } from "./signs.js";
import { worstOf } from "./states.js";

/** @import { View } from "./types.js" */

/** @param {string} id */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {View} */
let view = JSON.parse(part("first-view").textContent ?? "");
let wasOpen = false;
let titleRemark = "";

const room = { mayAct: part("room").hasAttribute("data-may-act"), plans: new Plans(view.id, draw), onChange: draw };
const positions = view.lots.map((lot) => new Position(view, lot, room));
const desk = new Desk(part("room"), view, positions, draw);
const alerts = new Alerts(part("alerts"), part("last-minute"));
const tallyPlace = h("span", { role: "status" });
const newsTag = h("a", { class: "tag open", href: "#notices" }, gettext("Message"));
part("glance").append(tallyPlace, newsTag);

/** The status bar and the tab's title tell of the worst lot, which may be scrolled out of sight. */
function drawWorst() {
  const worst = worstOf(positions);
  titleRemark = worst ? `${worst.mark} ${worst.state.word}` : "";
  const tally = worst && say(gettext("Bids in: %(safe)s of %(total)s"), worst);
  show(tallyPlace, worst && h("a", { href: "#board", "data-state": worst.state.kind }, sign(worst.state.kind), tally));
  const failed = positions.filter((position) => position.isBidding && position.hasFailed);
  const contracts = failed.map(({ lot }) => lot.contract).join(", ");
  show(part("failures"), contracts && say(gettext("Your last bid failed in %(contracts)s."), { contracts }));
}

function tick() {
  if (isStopped()) return;
  if (takesBids(view) !== wasOpen) return draw();
  showTime(view, titleRemark);
  alerts.watch(view, wasOpen ? positions.filter((position) => position.isBidding).map(({ lot }) => lot) : []);
  room.plans.keepFresh(view);
  show(part("notices"), notices(view));
  newsTag.hidden = freshMessages(view).length === 0;
}

function draw() {
  const focused = document.activeElement;
  const wasInRoom = focused && part("room").contains(focused);
  wasOpen = takesBids(view);
  positions.forEach((position, index) => position.update(view, view.lots[index]));
  desk.draw();
  drawWorst();
  // The one time that a push moves the focus: when what had it is gone, as a form is when its lot ends.
  if (wasInRoom && !isShown(focused)) desk.board.stopOf(desk.chosen).focus({ preventScroll: true });
  tick();
}

/** @param {View} latest */
function onView(latest) {
  const hasOtherLots = latest.lots.length !== positions.length || latest.lots.some((lot, index) => lot.contract !== positions[index].lot.contract);
  if (latest.application?.state !== "accepted" || hasOtherLots) {
    location.reload(); // the operator has taken the member out, or changed the auction
    return;
  }
  view = latest;
  showProgress(view);
  show(part("messages"), messages(view));
  draw();
}

tallyPlace.addEventListener("click", (/** @type {MouseEvent} */ event) => {
  event.preventDefault();
  desk.choose(worstOf(positions)?.position ?? desk.chosen);
  desk.backToBoard();
});
useDialogs(follow(view, onView, showConnection));
useKeys(desk, /** @type {HTMLInputElement} */ (part("letter-keys")));
onBeat(tick);
if (desk.chosen.hasForm && !matchMedia("(pointer: coarse)").matches) {
  if (view.model === "clock") desk.focusBoard();
  else desk.enterPanel();
}
