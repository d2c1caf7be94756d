// Is my bid in, what happens if I do nothing, and which bids were rejected.

import { h } from "../dom.js";
import { count, price, say, time } from "../figures.js";
import { pageUser } from "../page_user.js";
import { receiptAddress } from "./api.js";

export function bidInWords(bid, lot) {
  const parts = bid.exits.map((exit) => say(gettext("%(count)s exit at %(price)s"), { count: count(exit.quantity), price: price(exit.price) }));
  const stay = say(gettext("%(count)s stay at %(price)s"), { count: count(bid.closing_quantity), price: price(lot.closing_price) });
  return [...(bid.closing_quantity || !parts.length ? [stay] : []), ...parts].join(" · ");
}

const receipt = (view, bid) => h("a", { href: receiptAddress(view.id, bid.id), download: true }, gettext("Receipt"));
const cited = ({ message, rule }) => h("div", null, `${message} (${rule})`);

/** What an automatic plan will do when submission next opens, if that is worth saying. */
export function planOutlook(plan, lot) {
  if (!plan?.held_back_by) return plan?.will_bid ? gettext("Your plan bids for you when submission next opens.") : null;
  const text = gettext("Your plan will not bid in round 1: a bid must offer all that you hold, and the plan does not sell %(count)s of them at %(price)s. Change the plan, or bid yourself.");
  return say(text, { count: count(plan.held_back_by), price: price(lot.opening_price) });
}

export const isAfterSubmission = (view) => !["initial_information", "submission"].includes(view.phase);

export function silenceInWords(view, lot) {
  const values = { count: count(lot.opening_quantity), price: price(lot.opening_price) };
  const texts = lot.default_bid
    ? [gettext("If you do nothing, all %(count)s exit at %(price)s."), gettext("All %(count)s exit at %(price)s (§44).")]
    : [gettext("If you do nothing, you make no offer and are out of this lot."), gettext("You made no offer, and are out of this lot.")];
  return say(texts[Number(isAfterSubmission(view))], values);
}

function noBid({ view, lot, plan, plannedBid }) {
  if (plannedBid) {
    return h("div", { class: "note standing", "data-standing": "plan" },
      h("strong", null, gettext("No bid yet")),
      h("div", null, say(gettext("If you do nothing, your plan bids when submission opens: %(bid)s."), { bid: bidInWords(plannedBid, lot) })));
  }
  return h("div", { class: "note warning standing", "data-standing": "none" },
    h("strong", null, "! ", isAfterSubmission(view) ? gettext("No valid bid") : gettext("No bid yet")), h("div", null, silenceInWords(view, lot)),
    plan?.held_back_by > 0 && h("div", null, planOutlook(plan, lot)));
}

function validBid({ view, lot, plan, hasFailed, isUnsent, attempt }) {
  const bid = lot.bid_details;
  const replacedMine = bid.placed_by !== pageUser && lot.bids.some((one) => one.status === "accepted" && one.placed_by === pageUser);
  const values = { time: time(bid.arrived_at), user: bid.placed_by };
  const isSettled = !hasFailed && !isUnsent && !attempt;
  return [
    h("div", { class: isSettled ? "note good standing" : "note plain standing", "data-standing": isSettled ? "in" : "earlier" },
      h("strong", null, isSettled ? ["✓ ", gettext("Your bid is in")] : gettext("This bid stands")), " ",
      h("span", { class: "muted" }, say(plan?.placed_bid === bid.id ? gettext("%(time)s, by your plan") : gettext("%(time)s, by %(user)s"), values), " · ", receipt(view, bid)),
      h("div", null, bidInWords(bid.content, lot))),
    bid.is_backup && h("div", { class: "note warning" }, say(gettext("This is a backup bid, which %(user)s entered from your call."), values)),
    replacedMine && !bid.is_backup && h("div", { class: "note warning" }, say(gettext("%(user)s replaced your bid at %(time)s."), values)),
    bid.warnings.length > 0 && h("div", { class: "note warning" }, bid.warnings.map(cited)),
  ];
}

export function standing(position) {
  const { failure, lot } = position;
  return [
    failure && h("p", { class: "note bad failure" }, h("strong", null, "✗ ", gettext("What you sent is not confirmed.")), " ", failure.detail),
    lot.bid_details ? validBid(position) : noBid(position),
  ];
}

/** The buttons carry the bid's id, and the lot's panel listens for them. */
function complaint(lot, bid, mayAct) {
  const states = {
    open: gettext("Your complaint is with the operator, and holds the round."),
    upheld: gettext("Your complaint was upheld."),
    dismissed: gettext("Your complaint was dismissed."),
  };
  if (bid.complaint) return h("div", null, h("strong", null, states[bid.complaint.state]), " ", h("span", { class: "said" }, bid.complaint.decision));
  if (!bid.may_complain || !mayAct) return null;
  const button = (text, replacesLater) => h("button", { type: "button", "data-bid": bid.id, "data-replaces-later": replacesLater }, text);
  const hasLater = lot.bid_details && lot.bid_details.arrived_at > bid.arrived_at;
  return h("div", { class: "buttons" }, button(gettext("Complain"), false), hasLater && button(gettext("Complain, and replace my later bid"), true));
}

/** A rejection that a later valid bid has made good is folded away. */
export function rejections(view, lot, mayAct) {
  return lot.bids.filter((bid) => bid.status === "rejected").map((bid, index) => {
    const current = index === 0 && !(lot.bid_details?.arrived_at >= bid.arrived_at);
    return h("details", { class: "rejection", "data-rejected": bid.id, open: current || bid.complaint?.state === "open" },
      h("summary", null, h("span", { class: "tag rejected" }, gettext("Rejected")), ` ${time(bid.arrived_at)} · ${bidInWords(bid.content, lot)}`),
      h("div", { class: "stack" }, h("div", { class: "muted" }, bid.reasons.map(cited), receipt(view, bid)), complaint(lot, bid, mayAct)));
  });
}
