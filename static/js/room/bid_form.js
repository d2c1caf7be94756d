// One lot's form in one round: typing, review, sending. A push never changes what has been typed.

import { h, show } from "../dom.js";
import { say } from "../figures.js";
import { fetchProposal, readFile, sendBid } from "./api.js";
import { BidRows } from "./bid_rows.js";
import { changesIn, onPastedCells, refusal, uploadButton } from "./curves.js";
import { reviewOf } from "./review.js";
import { store } from "./storage.js";

const NOTHING_STAYS = { closing_quantity: 0, exits: [] };
const spelt = (bid) => [bid.closing_quantity, ...bid.exits.map((exit) => `${exit.price} ${exit.quantity}`).sort()].join();

export class BidForm {
  /** The room gives the username, plans, fillFrom(rows), onChange() and onAnswer(answer). */
  constructor(view, lot, room) {
    Object.assign(this, { view, lot, room, step: "typing", edited: false, isOpen: false });
    this.rows = new BidRows(view, lot);
    this.draft = store("sessionStorage", ["draft", view.id, room.username, lot.contract, view.round].join(" "));
    this.fields = h("fieldset", null, h("legend", { class: "unseen" }, lot.contract), this.rows.element);
    this.hint = h("span", { class: "muted", role: "status" });
    this.reviewButton = h("button", { class: "primary", "data-do": "review" }, gettext("Review bid"));
    this.sendButton = h("button", { class: "primary", "data-do": "send" }, gettext("Send bid"));
    this.planButton = h("button", { type: "button", "data-do": "fill-from-plan", onclick: () => this.fillFromPlan() }, gettext("Fill from plan"));
    this.upload = uploadButton((file) => this.fillFromFile(file));
    this.origin = h("div", { class: "stack origin", role: "status" });
    this.changeButton = h("button", { type: "button", onclick: () => this.change() }, gettext("Change"));
    this.summary = h("div", { class: "stack", id: `review-${lot.contract.replaceAll(" ", "-")}` });
    this.sendButton.setAttribute("aria-describedby", this.summary.id);
    this.typing = h("form", { class: "stack", onsubmit: (event) => this.submit(event), oninput: (event) => this.fields.contains(event.target) && this.edit() },
      this.fields, h("div", { class: "buttons" }, this.reviewButton, this.planButton, this.upload.element));
    onPastedCells(this.fields, (cells) => this.fillFromFile(cells));
    this.reviewing = h("form", { class: "review stack", onsubmit: (event) => this.submit(event), onkeydown: (event) => this.key(event) },
      this.summary, h("div", { class: "buttons" }, this.sendButton, this.changeButton));
    this.element = h("div", { class: "bid-form stack" }, this.typing, this.origin, this.reviewing, this.hint);
    this.rows.fill(lot.bid ?? NOTHING_STAYS);
    const draft = this.draft.load();
    if (draft) {
      this.rows.typed = draft.typed;
      this.fromCurve = draft.fromCurve;
      this.edited = true;
    }
  }

  update(view, lot, isOpen) {
    if (!this.edited && this.step === "typing" && lot.bid_details?.id !== this.lot.bid_details?.id) this.rows.fill(lot.bid ?? NOTHING_STAYS);
    Object.assign(this, { view, lot, isOpen });
    if (!isOpen && this.step === "reviewing") this.step = "typing";
    this.draw();
  }

  /** Sending an unchanged bid again would only cost it its time priority. */
  get hasNews() {
    if (!this.lot.bid) return true;
    if (!this.edited) return false;
    const { bid, problems } = this.rows.read();
    return problems.length > 0 || spelt(bid) !== spelt(this.lot.bid);
  }

  draw() {
    const { step, isOpen } = this;
    this.typing.hidden = step !== "typing";
    this.reviewing.hidden = step === "typing";
    this.fields.disabled = this.reviewButton.disabled = this.planButton.disabled = this.upload.button.disabled = !isOpen;
    this.planButton.hidden = !this.room.plans.of(this.lot.contract);
    this.origin.hidden = !isOpen;
    this.sendButton.disabled = this.changeButton.disabled = step !== "reviewing";
    const locked = this.edited && this.hasNews ? gettext("The form is locked. What you typed in it was not sent.") : gettext("The form is locked outside submission.");
    const hints = {
      sending: gettext("Sending. The bid is not confirmed yet."),
      retrying: gettext("No answer yet. Trying again; the bid is not confirmed."),
      typing: isOpen ? this.lot.bid && this.hasNews && gettext("These changes are not sent yet.") : locked,
    };
    show(this.hint, hints[step]);
    this.hint.hidden = !hints[step];
  }

  go(step) {
    this.step = step;
    this.draw();
    this.room.onChange();
  }

  edit() {
    this.edited = true;
    this.lastFilling = null;
    show(this.origin);
    this.draft.save({ typed: this.rows.typed, fromCurve: this.fromCurve });
    this.rows.refresh();
    this.go("typing");
  }

  /** Waits for the server, and gives nothing if the seller has typed or gone on meanwhile. */
  async unlessOvertaken(asking) {
    const mine = (this.lastFilling = {});
    const answer = await asking;
    return mine === this.lastFilling && this.isOpen ? answer : null;
  }

  /** Put a curve's bid in the form for review, and say how it differs from the curve. */
  propose(proposal, headline, steps = []) {
    if (!proposal.bid) return show(this.origin, refusal(proposal));
    this.rows.fill(proposal.bid);
    this.rows.showProblems([]);
    // What the bid no longer shows of its curve, and the review must still ask about.
    this.fromCurve = { bid: spelt(proposal.bid), belowPlan: proposal.below_plan, prices: steps.map((step) => step.price) };
    this.edit();
    show(this.origin, changesIn(proposal, this.lot, headline));
  }

  async fillFromPlan() {
    const answer = await this.unlessOvertaken(this.room.plans.refresh());
    if (!answer) return;
    const none = { detail: answer.detail ?? gettext("There is no plan for this lot.") };
    const proposal = answer.plans?.find((plan) => plan.contract === this.lot.contract)?.proposal;
    this.propose(proposal ?? none, gettext("Filled from your plan. Review it, then send it."));
    if (proposal && document.activeElement === this.planButton) this.reviewButton.focus();
  }

  async fillFromFile(file) {
    const answer = await this.unlessOvertaken(readFile(file, this.lot.contract));
    if (!answer) return;
    if (!answer.rows) return show(this.origin, refusal(answer));
    show(this.origin);
    const { filled, unused } = await this.room.fillFrom(answer.rows);
    const others = filled.filter((contract) => contract !== this.lot.contract);
    const note = (text, contracts, style) => contracts.length && this.origin.append(h("p", { class: style }, say(text, { contracts: contracts.join(", ") })));
    note(gettext("The rows for %(contracts)s went to the form of that lot."), others, "note");
    note(gettext("The rows for %(contracts)s were not used, as you cannot bid there now."), unused, "note warning");
  }

  async fillFromSteps(steps) {
    const proposal = await this.unlessOvertaken(fetchProposal(this.view.id, this.lot.contract, steps));
    if (proposal) this.propose(proposal, gettext("Filled from your spreadsheet. Review it, then send it."), steps);
    return Boolean(proposal?.bid);
  }

  key(event) {
    if (event.key === "Escape" && this.step === "reviewing") this.change();
    if (event.key === "Enter" && event.repeat) event.preventDefault(); // a held key must not skip the review
  }

  submit(event) {
    event.preventDefault();
    if (this.step === "reviewing") this.send();
    else if (this.review()) (this.summary.querySelector("input") ?? this.sendButton).focus();
    else this.rows.focus();
  }

  review() {
    this.entered = this.rows.read();
    this.rows.showProblems(this.entered.problems);
    if (this.entered.problems.length) return false;
    this.lastFilling = null;
    const fromCurve = this.fromCurve?.bid === spelt(this.entered.bid) ? this.fromCurve : {};
    this.summary.replaceChildren(...reviewOf(this.entered.bid, this.view, this.lot, fromCurve).flat().filter(Boolean));
    this.go("reviewing");
    return true;
  }

  focus() {
    if (this.step === "reviewing") this.changeButton.focus();
    else if (this.planButton.hidden || this.edited || this.lot.bid) this.rows.focus();
    else this.planButton.focus();
  }

  change() {
    this.go("typing");
    this.rows.focus();
  }

  async send() {
    const hadFocus = this.element.contains(document.activeElement);
    this.go("sending");
    const bid = { contract: this.lot.contract, round: this.view.round, ...this.entered.bid };
    const answer = await sendBid(this.view.id, bid, () => this.go("retrying"));
    if (answer.status === "accepted") {
      this.edited = false;
      this.draft.drop();
      show(this.origin);
    } else {
      this.rows.showReasons(answer.reasons ?? answer.errors ?? [{ message: answer.detail }], this.entered.rows);
    }
    this.room.onAnswer(answer);
    this.go("typing");
    // While it waited, the focus rested on the lot's heading, unless the seller has moved on.
    if (!hadFocus || !document.activeElement.matches("body, .lot h2, .review *")) return;
    if (answer.status === "accepted") this.reviewButton.focus();
    else this.rows.focus();
  }
}
