// The board, the chosen lot and the review, and how the seller goes between them. Only the seller moves the focus.

import { h, show } from "../dom.js";
import { count, say } from "../figures.js";
import { bidFaults, isAboutTheHolding } from "./bid_rules.js";
import { Board } from "./board.js";
import { button, focusOn, isShown, setUsable } from "./controls.js";
import { fillFromFile } from "./filling.js";
import { LotPanel } from "./lot_panel.js";
import { Review } from "./review.js";
import { sendBids } from "./sending.js";

/** @import { Tab } from "./lot_panel.js" */
/** @import { Position } from "./position.js" */
/** @import { Entry } from "./review_table.js" */
/** @import { Bid, View } from "./types.js" */

const isStacked = matchMedia("(max-width: 63.99rem)"); // as in room.css

/** @param {Position} position @param {Bid} bid @returns {Entry} */
const entryOf = (position, bid) => ({ position, bid, replacedId: position.lot.bid_details?.id, isForComplaint: false });

export class Desk {
  /** @type {Tab} */ tab = "bid";
  /** Why the last key or click did nothing. */ remark = "";

  /** @param {HTMLElement} element @param {View} view @param {Position[]} positions @param {() => void} onChange */
  constructor(element, view, positions, onChange) {
    this.element = element;
    this.positions = positions;
    this.onChange = onChange;
    this.chosen = positions.find((position) => position.sellsOn) ?? positions[0];
    this.board = new Board(view, positions, (position, byPointer) => (byPointer ? this.visit(position) : this.choose(position)));
    this.review = new Review(positions, { send: (entries) => this.send(entries), back: () => this.backToBoard() });
    this.panels = positions.map((position) => new LotPanel(position, {
      showTab: (tab) => this.showTab(tab),
      review: (reviewed, click) => this.reviewTyped([reviewed], click),
      reviewForComplaint: (reviewed, click) => this.reviewForComplaint(reviewed, click),
      fillFromFile: (filled, file) => fillFromFile(filled, positions, file),
    }));
    this.board.element.addEventListener("input", () => this.review.close(), { capture: true });
    this.keepButton = button("keep-all", gettext("Keep all"), (click) => this.keepAll(click), { key: "K" });
    this.reviewButton = button("review-all", "", (click) => this.reviewUnsent(click), { style: "primary", key: "Enter" });
    this.status = h("span", { class: "muted", role: "status" });
    const sells = positions.some(({ lot, room }) => lot.side === "sell" && room.mayAct);
    element.querySelector("#board")?.append(
      h("div", { class: "lots", tabindex: -1 }, this.board.element),
      h("footer", null,
        sells && h("div", { class: "buttons" }, view.model === "clock" && this.keepButton, this.reviewButton),
        this.status,
        h("p", { class: "total" }, h("span", null, gettext("Total")), " ", this.board.total)));
    element.querySelector("#side")?.append(...this.panels.map((panel) => panel.element), this.review.element);
  }

  get panel() {
    return this.panels[this.positions.indexOf(this.chosen)];
  }

  get unsent() {
    return this.positions.filter((position) => position.isOpen && position.isUnsent);
  }

  draw() {
    const { unsent, review } = this;
    for (const position of this.positions) position.rows.draw(position.isOpen);
    this.board.draw(this.chosen);
    review.draw();
    for (const panel of this.panels) panel.element.hidden = review.isOpen || panel !== this.panel;
    this.panel.draw(this.tab);
    this.element.classList.toggle("reviewing", review.isOpen);
    setUsable(this.keepButton, this.positions.some((position) => position.isOpen));
    setUsable(this.reviewButton, unsent.length > 0 && !review.isOpen);
    const labels = [gettext("Review"), gettext("Review 1 bid")];
    show(this.reviewButton.firstChild, labels[unsent.length] ?? say(gettext("Review %(count)s bids"), { count: count(unsent.length) }));
    show(this.status, this.remark);
    this.remark = "";
  }

  /** @param {Position} position */
  choose(position) {
    if (position === this.chosen) return;
    this.chosen = position;
    this.onChange();
  }

  /** By a click on its row. @param {Position} position */
  visit(position) {
    this.chosen = position;
    this.review.close();
    this.onChange();
    if (isStacked.matches) this.panel.element.scrollIntoView({ block: "start" });
    else this.focusBoard();
  }

  /** @param {number} step -1 for the lot above, 1 for the one below */
  move(step) {
    this.chosen = this.positions[this.positions.indexOf(this.chosen) + step] ?? this.chosen;
    this.backToBoard();
  }

  focusBoard() {
    focusOn(this.board.stopOf(this.chosen));
  }

  backToBoard() {
    this.review.close();
    this.onChange();
    this.focusBoard();
  }

  /** @param {Tab} tab */
  showTab(tab) {
    const focused = document.activeElement;
    this.tab = tab;
    this.review.close();
    this.onChange();
    if (focused && !isShown(focused)) this.panel.tabs[tab].focus();
  }

  enterPanel() {
    this.showTab(this.tab);
    focusOn(this.panel.entranceOf(this.tab));
  }

  /** @param {Entry[]} entries @param {MouseEvent} [click] */
  openReview(entries, click) {
    this.review.open(entries, click);
    this.onChange();
    if (isStacked.matches) window.scrollTo(0, 0);
    this.review.focus();
  }

  /** @param {Position} position whose form says what is wrong */
  goToFault(position) {
    const { rows } = position;
    const field = rows.problems[0]?.field ?? (rows.hasStay ? rows.stay : rows.inputs[0]);
    const isFromBoard = this.board.element.contains(document.activeElement);
    this.chosen = position;
    this.showTab("bid");
    focusOn(field === rows.stay && isFromBoard ? rows.stayOnBoard : field);
  }

  /** @param {Position[]} positions @param {MouseEvent} [click] */
  reviewTyped(positions, click) {
    const checked = positions.map((position) => ({ position, bid: position.check() }));
    const faulty = positions.find(({ rows }) => rows.problems.length > 0);
    if (faulty) this.goToFault(faulty);
    else this.openReview(checked.map(({ position, bid }) => entryOf(position, bid)), click);
  }

  /** Every lot that is typed and not sent. If there is none, the chosen lot as it stands, unless its bid is in. @param {MouseEvent} [click] */
  reviewUnsent(click) {
    const { unsent, chosen } = this;
    if (unsent.length) this.reviewTyped(unsent, click);
    else if (chosen.isOpen && !chosen.isAlreadySent(chosen.rows.read().bid)) this.reviewTyped([chosen], click);
    else if (chosen.isOpen) this.say(gettext("Nothing new is typed."));
  }

  /** Only a rejected bid can be complained about (§49b), so a seller whose quantity was mistyped must be able to send one. @param {Position} position @param {MouseEvent} click */
  reviewForComplaint(position, click) {
    const bid = position.check();
    if (position.faults.length && position.faults.every(isAboutTheHolding)) this.openReview([{ ...entryOf(position, bid), isForComplaint: true }], click);
    else this.reviewTyped([position], click);
  }

  /** The whole holding at the closing price, in every lot. What is typed stays until this is sent. @param {MouseEvent} [click] */
  keepAll(click) {
    const open = this.positions.filter((position) => position.isOpen && position.rows.hasStay);
    if (!open.length) return;
    const entries = [];
    for (const position of open) {
      const bid = { closing_quantity: position.held, exits: [] };
      if (position.isAlreadySent(bid)) continue;
      if (!position.isEdited && !position.lot.bid) position.fill(bid);
      const faults = bidFaults(bid, position.view, position.lot);
      if (faults.length) position.showFaults(faults);
      else entries.push(entryOf(position, bid));
    }
    const faulty = open.find((position) => position.faults.length > 0);
    if (entries.length) this.openReview(entries, click);
    else if (faulty) this.goToFault(faulty);
    else this.say(gettext("You already keep all in every lot."));
  }

  /** @param {string} remark */
  say(remark) {
    this.remark = remark;
    this.onChange();
  }

  /** @param {Entry[]} entries */
  send(entries) {
    this.review.close();
    sendBids(entries, this.onChange);
    // On a phone, a field would raise the keyboard over the answer.
    if (matchMedia("(pointer: coarse)").matches) this.reviewButton.focus({ preventScroll: true });
    else this.focusBoard();
  }
}
