// The review: the one step between what is typed and what is sent. It stands beside the board, and is no dialog.

import { h, show } from "../dom.js";
import { count, say } from "../figures.js";
import { exactEuros, mostCommitted } from "./amounts.js";
import { button, setUsable } from "./controls.js";
import { passedOverNote } from "./curves.js";
import { acknowledgementsOf, reviewTable } from "./review_table.js";

/** @import { Position } from "./position.js" */
/** @import { Entry } from "./review_table.js" */

const DOUBLE_TAP = { ms: 600, pixels: 24 };

/** What a reviewed bid rests on. @param {Entry} entry */
const termsOf = ({ position }) => [position.view.round, position.held, position.lot.closing_price, position.isBidding].join();

/** Some phones count every tap as a first. @param {MouseEvent} event @param {MouseEvent | undefined} first */
function isSecondOfTwo(event, first) {
  if (event.detail > 1) return true;
  if (!first?.detail || !event.detail) return false; // by keyboard
  const distance = Math.hypot(event.clientX - first.clientX, event.clientY - first.clientY);
  return event.timeStamp - first.timeStamp < DOUBLE_TAP.ms && distance < DOUBLE_TAP.pixels;
}

export class Review {
  /** @type {Entry[]} */ entries = [];
  /** @type {MouseEvent | undefined} */ openedBy;
  terms = "";

  /** @param {Position[]} positions @param {{send: (entries: Entry[]) => void, back: () => void}} actions */
  constructor(positions, actions) {
    this.positions = positions;
    this.actions = actions;
    this.parts = { title: h("h2", { id: "review-title" }), summary: h("div", { class: "stack" }), ticks: h("div", { class: "stack" }), total: h("p", { class: "total", id: "review-total", role: "status" }) };
    const { parts } = this;
    this.sendButton = button("send", "", (event) => isSecondOfTwo(event, this.openedBy) || this.send(), { style: "primary", key: "Enter" });
    this.sendButton.setAttribute("aria-describedby", "review-body review-total");
    /** @type {HTMLElement} */
    this.element = h("section", { class: "card review", "aria-labelledby": "review-title", hidden: true },
      h("header", null, parts.title),
      h("div", { class: "body stack", id: "review-body", tabindex: 0, role: "group", "aria-labelledby": "review-title" }, parts.ticks, parts.summary),
      h("footer", null, parts.total, h("div", { class: "buttons" }, this.sendButton, button("back", gettext("Change"), actions.back, { key: "Esc" }))));
    parts.ticks.addEventListener("keydown", (/** @type {KeyboardEvent} */ event) => {
      if (event.key !== "Enter" || event.repeat) return;
      event.preventDefault();
      this.send();
    });
  }

  get isOpen() {
    return this.entries.length > 0;
  }

  get maySend() {
    return this.entries.every(({ position }) => position.isOpen);
  }

  /** @returns {HTMLInputElement | null} */
  get unticked() {
    return this.parts.ticks.querySelector("input:not(:checked)");
  }

  /** @param {Entry[]} entries @param {MouseEvent} [click] */
  open(entries, click) {
    this.entries = entries;
    this.openedBy = click;
    this.terms = entries.map(termsOf).join();
    for (const { position } of entries) position.turn += 1; // a file that is still being read no longer fills it
    const ticks = entries.flatMap((entry) => acknowledgementsOf(entry).map((text) =>
      h("label", { class: "note warning tick" },
        h("input", { type: "checkbox", required: true }),
        h("span", null, entries.length > 1 && h("strong", null, entry.position.lot.contract, ": "), text))));
    this.parts.ticks.replaceChildren(...ticks);
  }

  close() {
    this.entries = [];
  }

  focus() {
    (this.unticked ?? this.sendButton).focus();
  }

  send() {
    if (this.unticked) this.unticked.focus();
    else if (this.isOpen && this.maySend) this.actions.send(this.entries);
  }

  /** The lots that would still have no bid. */
  leftOutNote() {
    const isLeftOut = (/** @type {Position} */ position) => !this.entries.some((entry) => entry.position === position);
    const lots = this.positions.filter((position) => position.isBidding && !position.lot.bid && !position.attempt && isLeftOut(position));
    const contracts = lots.map(({ lot }) => lot.contract).join(", ");
    return contracts && h("p", { class: "note warning" }, say(gettext("Not in this review, and with no bid yet: %(contracts)s."), { contracts }));
  }

  draw() {
    if (this.entries.map(termsOf).join() !== this.terms) this.close();
    this.element.hidden = !this.isOpen;
    if (!this.isOpen) return;
    const { entries, parts } = this;
    const several = entries.length > 1;
    const passedOver = [...new Set(entries.flatMap(({ position }) => position.source?.passedOver ?? []))];
    const total = entries.reduce((sum, { bid, position }) => sum + mostCommitted(bid, position.lot), 0n);
    show(parts.title, several ? gettext("Check your bids. They are not sent yet.") : gettext("Check your bid. It is not sent yet."));
    show(parts.summary,
      reviewTable(entries),
      passedOver.length > 0 && passedOverNote(passedOver),
      this.leftOutNote() || null,
      h("p", { class: "muted" }, gettext("A bid binds you when submission ends. Until then you can replace it, and it then takes a new time for tie-breaks (§77).")));
    if (this.maySend) show(parts.total, h("span", null, gettext("Up to")), " ", h("strong", null, exactEuros(total)));
    else show(parts.total, h("strong", { class: "closed" }, gettext("Submission is not open. This was not sent.")));
    show(this.sendButton.firstChild, several ? say(gettext("Send %(count)s bids"), { count: count(entries.length) }) : gettext("Send bid"));
    setUsable(this.sendButton, this.maySend);
  }
}
