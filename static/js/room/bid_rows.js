// The rows of a bid: what is typed in them, and the errors beside them. The server applies the rules.

import { h, show } from "../dom.js";
import { count, price, priceToType, readPrice, readQuantity, say } from "../figures.js";

const ROWS_AT_FIRST = 3;
let lastId = 0;

const input = (label, inputmode, errors) =>
  h("input", { type: "text", class: "figure", inputmode, autocomplete: "off", "aria-label": label, "aria-describedby": errors.id });
const errorList = () => h("ul", { class: "errorlist", id: `errors-${(lastId += 1)}` });
const errorRow = (errors) => h("tr", { class: "errors" }, h("td", { colspan: 3 }, errors));
const fixed = (text) => h("span", { class: "fixed" }, text);
const row = (label, ...cells) => h("tr", null, h("th", { scope: "row" }, label), cells.map((cell) => h("td", { class: "figure" }, cell)));

export class BidRows {
  constructor(view, lot) {
    this.lot = lot;
    this.remainder = fixed("");
    this.general = errorList();
    this.stayErrors = errorList();
    this.stay = view.model === "clock" ? input(gettext("Contracts that stay"), "numeric", this.stayErrors) : null;
    this.exits = Array.from({ length: view.max_exits }, (_, index) => {
      const errors = errorList();
      const number = { number: index + 1 };
      const exit = {
        errors,
        price: input(say(gettext("Exit %(number)s price"), number), "decimal", errors),
        quantity: input(say(gettext("Exit %(number)s contracts"), number), "numeric", errors),
      };
      return { ...exit, row: row(say(gettext("Exit %(number)s"), number), exit.price, exit.quantity) };
    });
    const heads = [gettext("Price, €/MWh"), gettext("Contracts")].map((text) => h("th", { class: "figure" }, text));
    const opening = [view.model === "clock" ? gettext("Exit at opening") : gettext("At the reserve"), " ", h("span", { class: "muted" }, gettext("filled in for you"))];
    this.element = h("div", null,
      h("table", null,
        h("thead", null, h("tr", null, h("td"), heads)),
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
    const problems = [];
    const value = (field, reader, errors, missing) => {
      const { value: found, error = found === undefined ? missing : null } = reader(field.value);
      if (error) problems.push({ field, errors, message: error });
      return found;
    };
    const rows = [];
    const exits = [];
    for (const exit of this.exits.filter((one) => one.price.value.trim() || one.quantity.value.trim())) {
      const typed = {
        price: value(exit.price, readPrice, exit.errors, gettext("This exit needs a price.")),
        quantity: value(exit.quantity, readQuantity, exit.errors, gettext("This exit needs a quantity.")),
      };
      if (typed.price !== undefined && typed.quantity !== undefined) {
        rows.push(exit);
        exits.push(typed);
      }
    }
    const stay = this.stay ? (value(this.stay, readQuantity, this.stayErrors, gettext("Enter how many stay, or 0.")) ?? 0) : 0;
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
    const lastUsed = this.exits.findLastIndex((exit) => exit.price.value || exit.quantity.value || exit.row.contains(document.activeElement));
    this.exits.forEach((exit, index) => (exit.row.hidden = index >= ROWS_AT_FIRST && index > lastUsed + 1));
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
    for (const list of [this.general, this.stayErrors, ...this.exits.map((exit) => exit.errors)]) {
      show(list, problems.filter(({ errors }) => errors === list).map(({ message }) => h("li", null, message)));
    }
    for (const field of this.inputs) field.setAttribute("aria-invalid", problems.some((problem) => problem.field === field));
  }

  focus() {
    (this.inputs.find((field) => field.getAttribute("aria-invalid") === "true") ?? this.stay ?? this.inputs[0]).focus();
  }
}
