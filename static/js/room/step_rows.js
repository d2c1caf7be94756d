// Table rows with a price and a quantity to type, for the bid form and the plan.

import { h, show } from "../dom.js";
import { say } from "../figures.js";
import { readPrice, readQuantity } from "../typed_numbers.js";

const ROWS_AT_FIRST = 3;
let lastId = 0;

export const input = (label, inputmode, errors) =>
  h("input", { type: "text", class: "figure", inputmode, autocomplete: "off", "aria-label": label, "aria-describedby": errors.id });
export const errorList = () => h("ul", { class: "errorlist", id: `errors-${(lastId += 1)}` });
export const errorRow = (errors) => h("tr", { class: "errors" }, h("td", { colspan: 3 }, errors));
export const row = (label, ...cells) => h("tr", null, h("th", { scope: "row" }, label), cells.map((cell) => h("td", { class: "figure" }, cell)));
export const headings = () =>
  h("thead", null, h("tr", null, h("td"), [gettext("Price, €/MWh"), gettext("Contracts")].map((text) => h("th", { class: "figure" }, text))));

/** The labels are those of the row, its price and its quantity, each with a place for the number. */
export function stepRow(number, ...labels) {
  const [name, priceLabel, quantityLabel] = labels.map((label) => say(label, { number }));
  const errors = errorList();
  const [price, quantity] = [input(priceLabel, "decimal", errors), input(quantityLabel, "numeric", errors)];
  return { errors, price, quantity, row: row(name, price, quantity) };
}

export const isUsed = (step) => Boolean(step.price.value.trim() || step.quantity.value.trim());

/** There is always one empty row after the last that is used. */
export function hideSpareRows(steps) {
  const lastUsed = steps.findLastIndex((step) => isUsed(step) || step.row.contains(document.activeElement));
  steps.forEach((step, index) => (step.row.hidden = index >= ROWS_AT_FIRST && index > lastUsed + 1));
}

/** A field's value. If it has none, the problem is added to the list. */
export function readField(field, reader, errors, missing, problems) {
  const { value, error = value === undefined ? missing : null } = reader(field.value);
  if (error) problems.push({ field, errors, message: error });
  return value;
}

/** The steps that can be read, the row of each, and what cannot be read. */
export function readSteps(typedRows) {
  const found = { steps: [], rows: [], problems: [] };
  for (const one of typedRows.filter(isUsed)) {
    const price = readField(one.price, readPrice, one.errors, gettext("This row needs a price."), found.problems);
    const quantity = readField(one.quantity, readQuantity, one.errors, gettext("This row needs a quantity."), found.problems);
    if (price === undefined || quantity === undefined) continue;
    found.steps.push({ price, quantity });
    found.rows.push(one);
  }
  return found;
}

export function markProblems(problems, lists, fields) {
  for (const list of lists) show(list, problems.filter(({ errors }) => errors === list).map(({ message }) => h("li", null, message)));
  for (const field of fields) field.setAttribute("aria-invalid", problems.some((problem) => problem.field === field));
}
