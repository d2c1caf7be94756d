// The rows of a bid: what is typed in them, and the errors beside them. The server applies the rules.

import { h, show } from "../dom.js";
import { count, price, priceToType, say } from "../figures.js";
import { readQuantity } from "../typed_numbers.js";
import { errorList, errorRow, headings, hideSpareRows, input, markProblems, readField, readSteps, row, stepRow } from "./step_rows.js";

const fixed = (text) => h("span", { class: "fixed" }, text);

export class BidRows {
  constructor(view, lot) {
    this.lot = lot;
    this.remainder = fixed("");
    this.general = errorList();
    this.stayErrors = errorList();
    this.stay = view.model === "clock" ? input(gettext("Contracts that stay"), "numeric", this.stayErrors) : null;
    this.exits = Array.from({ length: view.max_exits }, (_, index) =>
      stepRow(index + 1, gettext("Exit %(number)s"), gettext("Exit %(number)s price"), gettext("Exit %(number)s contracts")));
    const opening = [view.model === "clock" ? gettext("Exit at opening") : gettext("At the reserve"), " ", h("span", { class: "muted" }, gettext("filled in for you"))];
    this.element = h("div", null,
      h("table", null,
        headings(),
        h("tbody", null,
          row(opening, fixed(price(lot.opening_price)), this.remainder),
          this.exits.map((exit) => [exit.row, errorRow(exit.errors)]),
          this.stay && [row(gettext("Stay at closing"), fixed(price(lot.closing_price)), this.stay), errorRow(this.stayErrors)])),
      h("div", { role: "alert" }, this.general));
  }

  get inputs() {
    return [...this.exits.flatMap((exit) => [exit.price, exit.quantity]), ...(this.stay ? [this.stay] : [])];
  }

  get typed() {
    return this.inputs.map(({ value }) => value);
  }

  set typed(values) {
    this.inputs.forEach((field, index) => (field.value = values[index] ?? ""));
    this.refresh();
  }

  /** Show a bid as the API writes it. Its exit at the opening price is the remainder. */
  fill(bid) {
    const exits = bid.exits.filter((exit) => exit.price !== this.lot.opening_price);
    const typed = this.exits.flatMap((_, index) => (exits[index] ? [priceToType(exits[index].price), String(exits[index].quantity)] : ["", ""]));
    this.typed = [...typed, String(bid.closing_quantity)];
  }

  /** The bid as typed, what cannot be read, and the row of each of the bid's exits. */
  read() {
    const { steps: exits, rows, problems } = readSteps(this.exits);
    const stay = this.stay ? (readField(this.stay, readQuantity, this.stayErrors, gettext("Enter how many stay, or 0."), problems) ?? 0) : 0;
    const remainder = this.lot.opening_quantity - stay - exits.reduce((sum, exit) => sum + exit.quantity, 0);
    if (remainder > 0) {
      const typedAtOpening = exits.find((exit) => exit.price === this.lot.opening_price);
      if (typedAtOpening) typedAtOpening.quantity += remainder;
      else exits.push({ price: this.lot.opening_price, quantity: remainder });
    }
    return { bid: { closing_quantity: stay, exits }, problems, rows, remainder };
  }

  refresh() {
    const { remainder } = this.read();
    show(this.remainder, remainder < 0 ? h("span", { class: "tag rejected" }, say(gettext("%(count)s too many"), { count: count(-remainder) })) : count(remainder));
    hideSpareRows(this.exits);
  }

  /** Put the server's reasons beside their fields. */
  showReasons(reasons, rows) {
    this.showProblems(reasons.map(({ field = "", message, rule }) => {
      const [, index, name] = /^exits\[(\d+)]\.(\w+)/.exec(field) ?? [];
      const text = rule ? `${message} (${rule})` : message;
      if (rows[index]) return { field: rows[index][name], errors: rows[index].errors, message: text };
      if (field === "closing_quantity" && this.stay) return { field: this.stay, errors: this.stayErrors, message: text };
      return { errors: this.general, message: text };
    }));
  }

  showProblems(problems) {
    markProblems(problems, [this.general, this.stayErrors, ...this.exits.map((exit) => exit.errors)], this.inputs);
  }

  focus() {
    const field = this.inputs.find((one) => one.getAttribute("aria-invalid") === "true") ?? this.stay ?? this.inputs[0];
    field.focus();
    field.select(); // or typing 30 beside the 0 that is there would make 300
  }
}
