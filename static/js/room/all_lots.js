// Reviewing and sending several lots together.

import { h, show } from "../dom.js";

export class AllLots {
  constructor(openForms) {
    this.openForms = openForms;
    // Neither a held key nor a double click may skip the review.
    const onkeydown = (event) => event.key === "Enter" && event.repeat && event.preventDefault();
    this.button = h("button", { type: "button", "data-do": "all-lots", onkeydown, onclick: (event) => event.detail < 2 && this.reviewOrSend() });
    this.element = h("div", { class: "buttons all-lots" }, this.button);
  }

  /** A lot whose bid is in, and unchanged, is left alone. */
  get forms() {
    return this.openForms().filter((form) => form.step === "reviewing" || (form.step === "typing" && form.hasNews));
  }

  get isReviewed() {
    return this.forms.every((form) => form.step === "reviewing");
  }

  draw() {
    this.element.hidden = this.forms.length < 2;
    this.button.className = this.isReviewed ? "primary" : "";
    show(this.button, this.isReviewed ? gettext("Send all bids") : gettext("Review all lots"));
  }

  reviewOrSend() {
    const { forms } = this;
    if (!this.isReviewed) {
      const faulty = forms.filter((form) => form.step === "typing" && !form.review());
      if (faulty.length) faulty[0].rows.focus();
      else forms[0].element.scrollIntoView({ block: "nearest" });
    } else if (forms.every((form) => form.reviewing.reportValidity())) {
      forms.forEach((form) => form.send());
    }
  }
}
