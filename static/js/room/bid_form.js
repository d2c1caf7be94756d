// One lot's form in one round: typing, review, sending. A push never changes what has been typed.

import { h, show } from "../dom.js";
import { sendBid } from "./api.js";
import { BidRows } from "./bid_rows.js";
import { reviewOf } from "./review.js";

const NOTHING_STAYS = { closing_quantity: 0, exits: [] };

/** A draft lives in this tab alone, and never reaches the server. */
function draftStore(key) {
  const tolerant = (work) => {
    try {
      return work();
    } catch {
      return null; // storage is switched off or full
    }
  };
  return {
    load: () => tolerant(() => JSON.parse(sessionStorage.getItem(key))),
    save: (typed) => tolerant(() => sessionStorage.setItem(key, JSON.stringify(typed))),
    drop: () => tolerant(() => sessionStorage.removeItem(key)),
  };
}

export class BidForm {
  /** The room gives the username, onChange() and onAnswer(answer). */
  constructor(view, lot, room) {
    Object.assign(this, { view, lot, room, step: "typing", edited: false, isOpen: false });
    this.rows = new BidRows(view, lot);
    this.draft = draftStore(["draft", view.id, room.username, lot.contract, view.round].join(" "));
    this.fields = h("fieldset", null, h("legend", { class: "unseen" }, lot.contract), this.rows.element);
    this.hint = h("span", { class: "muted", role: "status" });
    this.reviewButton = h("button", { class: "primary" }, gettext("Review bid"));
    this.sendButton = h("button", { class: "primary" }, gettext("Send bid"));
    this.changeButton = h("button", { type: "button", onclick: () => this.change() }, gettext("Change"));
    this.summary = h("div", { class: "stack" });
    this.typing = h("form", { class: "stack", onsubmit: (event) => this.submit(event), oninput: () => this.edit() },
      this.fields, h("div", { class: "buttons" }, this.reviewButton));
    this.reviewing = h("form", { class: "review stack", onsubmit: (event) => this.submit(event), onkeydown: (event) => this.key(event) },
      this.summary, h("div", { class: "buttons" }, this.sendButton, this.changeButton));
    this.element = h("div", { class: "bid-form stack" }, this.typing, this.reviewing, this.hint);
    this.rows.fill(lot.bid ?? NOTHING_STAYS);
    const draft = this.draft.load();
    if (draft) {
      this.rows.typed = draft;
      this.edited = true;
    }
  }

  update(view, lot, isOpen) {
    if (!this.edited && this.step === "typing" && lot.bid_details?.id !== this.lot.bid_details?.id) this.rows.fill(lot.bid ?? NOTHING_STAYS);
    Object.assign(this, { view, lot, isOpen });
    if (!isOpen && this.step === "reviewing") this.step = "typing";
    this.draw();
  }

  draw() {
    const { step, isOpen } = this;
    this.typing.hidden = step !== "typing";
    this.reviewing.hidden = step === "typing";
    this.fields.disabled = this.reviewButton.disabled = !isOpen;
    this.sendButton.disabled = this.changeButton.disabled = step !== "reviewing";
    const hints = {
      sending: gettext("Sending. The bid is not confirmed yet."),
      retrying: gettext("No answer yet. Trying again; the bid is not confirmed."),
      typing: !isOpen ? gettext("The form is locked outside submission.") : this.edited && this.lot.bid && gettext("These changes are not sent yet."),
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
    this.draft.save(this.rows.typed);
    this.rows.refresh();
    this.go("typing");
  }

  /** Put a bid in the form, for the seller to review. */
  propose(bid) {
    this.rows.fill(bid);
    this.rows.showProblems([]);
    this.edit();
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
    this.summary.replaceChildren(...reviewOf(this.entered.bid, this.view, this.lot).flat());
    this.go("reviewing");
    return true;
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
    } else {
      this.rows.showReasons(answer.reasons ?? answer.errors ?? [{ message: answer.detail }], this.entered.rows);
    }
    this.room.onAnswer(answer);
    this.go("typing");
    if (!hadFocus || document.activeElement.closest("input, dialog")) return;
    if (answer.status === "accepted") this.reviewButton.focus();
    else this.rows.focus();
  }
}
