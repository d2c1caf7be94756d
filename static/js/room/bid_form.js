// One lot's form, beside the board. A push never changes what has been typed in it.

import { h, show } from "../dom.js";
import { isAboutTheHolding } from "./bid_rules.js";
import { button, focusOn, setUsable } from "./controls.js";
import { onPastedCells, uploadButton } from "./curves.js";
import { fillFromPlan } from "./filling.js";

/** @import { Position } from "./position.js" */

/**
 * @typedef {object} FormActions
 * @property {(position: Position, event: MouseEvent) => void} review
 * @property {(position: Position, event: MouseEvent) => void} reviewForComplaint
 * @property {(position: Position, file: Blob) => void} fillFromFile
 */

export class BidForm {
  /** @param {Position} position @param {FormActions} actions */
  constructor(position, actions) {
    const { rows, room } = position;
    const takeFile = (/** @type {Blob} */ file) => position.isOpen && actions.fillFromFile(position, file);
    this.position = position;
    this.reviewButton = button("review", gettext("Review bid"), (event) => actions.review(position, event));
    this.planButton = button("fill-from-plan", gettext("Fill from plan"), () => fillFromPlan(position), { style: "quiet", key: "F" });
    this.upload = uploadButton(takeFile);
    this.discardButton = button("discard", gettext("Discard"), () => this.discard(), { style: "quiet" });
    this.hint = h("span", { role: "status" });
    this.origin = h("div", { class: "stack origin", role: "status" });
    this.dispute = h("p", { class: "note dispute" },
      gettext("Has the operator entered your quantity wrongly? You can complain only about a bid that was rejected."), " ",
      button("dispute", gettext("Send it to be rejected"), (event) => actions.reviewForComplaint(position, event)));
    /** @type {HTMLElement} */
    this.element = h("div", { class: "bid-form stack" },
      rows.element,
      h("div", { class: "buttons" }, this.reviewButton, this.planButton, this.upload.element),
      h("p", { class: "hint muted" }, this.hint, " ", this.discardButton),
      this.dispute,
      this.origin);
    for (const fields of [rows.element, rows.stayOnBoard]) {
      onPastedCells(fields, takeFile);
      fields.addEventListener("input", () => {
        position.edit();
        room.onChange();
      });
    }
  }

  discard() {
    this.position.discard();
    this.position.room.onChange();
    focusOn(this.reviewButton);
  }

  hintText() {
    const { attempt, hasFailed, isOpen, isUnsent, lot } = this.position;
    if (attempt?.isRetried) return gettext("No answer yet. Trying again; the bid is not confirmed.");
    if (attempt) return gettext("Sending. The bid is not confirmed yet.");
    if (!isOpen && isUnsent) return gettext("The form is locked. What you typed in it was not sent.");
    if (!isOpen) return gettext("The form is locked outside submission.");
    if (isUnsent && hasFailed) return gettext("This is not in.");
    if (isUnsent && lot.bid) return gettext("These changes are not sent yet.");
    if (isUnsent) return gettext("This is not sent yet.");
    return gettext("The first row takes whatever you do not place.");
  }

  draw() {
    const { position } = this;
    const { isOpen, faults } = position;
    this.element.hidden = !position.hasForm;
    for (const control of [this.reviewButton, this.planButton, this.upload.button]) setUsable(control, isOpen);
    this.planButton.hidden = !position.plan;
    this.discardButton.hidden = !position.isUnsent || Boolean(position.attempt);
    this.dispute.hidden = !(isOpen && position.view.takes_complaints && faults.length && faults.every(isAboutTheHolding));
    show(this.hint, this.hintText());
    show(this.origin, isOpen && position.origin.map((note) => note.cloneNode(true)));
  }
}
