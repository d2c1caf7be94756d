// The fields of one lot's bid, and the errors beside them.

import { h, show } from "../dom.js";
import { count, price, priceToType, say } from "../figures.js";
import { readQuantity } from "../typed_numbers.js";
import { errorList, errorRow, headings, hideSpareRows, input, markProblems, readField, readSteps, row, stepRow } from "./step_rows.js";

/** @import { Bid, Lot, Reason, Step, View } from "./types.js" */
/** @typedef {{field?: HTMLInputElement, errors: HTMLElement, message: string}} Problem */

const fixed = () => h("span", { class: "fixed" });

export class BidRows {
  /** @param {View} view @param {Lot} lot */
  constructor(view, lot) {
    this.lot = lot;
    this.hasStay = view.model === "clock";
    /** @type {Problem[]} */
    this.problems = [];
    this.figures = { opening: fixed(), closing: fixed(), remainder: fixed() };
    this.general = errorList();
    this.stayErrors = errorList();
    /** @type {HTMLInputElement} */
    this.stay = input(gettext("Contracts that stay"), "numeric", this.stayErrors);
    /** The same figure, in the lot's row of the board. @type {HTMLInputElement} */
    this.stayOnBoard = input(say(gettext("Stay in %(contract)s"), lot), "numeric", this.stayErrors);
    this.stay.addEventListener("input", () => (this.stayOnBoard.value = this.stay.value));
    this.stayOnBoard.addEventListener("input", () => (this.stay.value = this.stayOnBoard.value));
    this.exits = Array.from({ length: view.max_exits }, (_, index) =>
      stepRow(index + 1, gettext("Exit %(number)s"), gettext("Exit %(number)s price"), gettext("Exit %(number)s contracts")));
    const { opening, closing, remainder } = this.figures;
    const openingLabel = this.hasStay ? gettext("Exit at opening") : gettext("At the reserve");
    this.element = h("div", null,
      h("table", null,
        headings(),
        h("tbody", null,
          row(openingLabel, opening, remainder),
          this.exits.map((exit) => [exit.row, errorRow(exit.errors)]),
          this.hasStay && [row(gettext("Stay at closing"), closing, this.stay), errorRow(this.stayErrors)])),
      h("div", { role: "alert" }, this.general));
  }

  /** @returns {HTMLInputElement[]} */
  get inputs() {
    return [...this.exits.flatMap((exit) => [exit.price, exit.quantity]), this.stay];
  }

  get typed() {
    return this.inputs.map(({ value }) => value);
  }

  set typed(values) {
    const wanted = [...values, values.at(-1)];
    [...this.inputs, this.stayOnBoard].forEach((field, index) => {
      const value = wanted[index] ?? "";
      if (field.value === value) return;
      field.value = value;
      if (field === document.activeElement) field.select(); // or typing 30 beside a 40 would make 4030
    });
  }

  /** Show a bid as the API writes it. Its exit at the opening price is the remainder. @param {Bid} bid */
  fill(bid) {
    const exits = bid.exits.filter((exit) => exit.price !== this.lot.opening_price);
    const pairs = this.exits.map((_, index) => {
      const exit = exits[index];
      return exit ? [priceToType(exit.price), String(exit.quantity)] : ["", ""];
    });
    this.typed = [...pairs.flat(), String(bid.closing_quantity)];
  }

  /** The bid as typed, what cannot be read, and the row of each of the bid's exits. */
  read() {
    /** @type {{steps: Step[], rows: any[], problems: Problem[]}} */
    const { steps: exits, rows, problems } = readSteps(this.exits);
    /** @type {number} */
    const stay = readField(this.stay, readQuantity, this.stayErrors, gettext("Enter how many stay, or 0."), problems) ?? 0;
    const remainder = exits.reduce((left, exit) => left - exit.quantity, (this.lot.opening_quantity ?? 0) - stay);
    if (remainder > 0) {
      const typedAtOpening = exits.find((exit) => exit.price === this.lot.opening_price);
      if (typedAtOpening) typedAtOpening.quantity += remainder;
      else exits.push({ price: this.lot.opening_price, quantity: remainder });
    }
    return { bid: { closing_quantity: stay, exits }, problems, rows, remainder };
  }

  /** A locked field is read-only, not disabled, so that it keeps the focus. @param {boolean} isOpen */
  draw(isOpen) {
    const { remainder } = this.read();
    const tooMany = h("span", { class: "tag rejected" }, say(gettext("%(count)s too many"), { count: count(-remainder) }));
    show(this.figures.opening, price(this.lot.opening_price));
    show(this.figures.closing, price(this.lot.closing_price));
    show(this.figures.remainder, remainder < 0 ? tooMany : count(remainder));
    for (const field of [...this.inputs, this.stayOnBoard]) field.readOnly = !isOpen;
    hideSpareRows(this.exits);
  }

  /** Put the rules' reasons beside their fields. @param {Reason[]} reasons */
  showReasons(reasons) {
    const { rows } = this.read();
    this.showProblems(reasons.map(({ field = "", message, rule }) => {
      const [, index, name] = /^exits\[(\d+)]\.(\w+)/.exec(field) ?? [];
      const exit = rows[Number(index)];
      const cited = `${message} (${rule})`;
      if (exit) return { field: exit[name], errors: exit.errors, message: cited };
      if (field === "closing_quantity" && this.hasStay) return { field: this.stay, errors: this.stayErrors, message: cited };
      return { errors: this.general, message: cited };
    }));
  }

  /** @param {Problem[]} problems */
  showProblems(problems) {
    this.problems = problems;
    markProblems(problems, [this.general, this.stayErrors, ...this.exits.map((exit) => exit.errors)], this.inputs);
    this.stayOnBoard.setAttribute("aria-invalid", String(problems.some(({ field }) => field === this.stay)));
  }
}
