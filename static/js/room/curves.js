// Taking a supply curve from a spreadsheet, and saying what became of it.

import { h } from "../dom.js";
import { count, price, say, toCents } from "../figures.js";
import { button } from "./controls.js";

const FAULTS_SHOWN = 10;

export const stepsOf = (rows, contract) => rows.filter((row) => row.contract === contract).map((row) => ({ price: row.price, quantity: row.quantity }));

export function uploadButton(onFile) {
  const picker = h("input", { type: "file", accept: ".csv,.tsv,.txt,.xlsx,.xls,.ods", hidden: true });
  picker.addEventListener("change", () => {
    if (picker.files[0]) onFile(picker.files[0]);
    picker.value = ""; // so that the same file, once mended, can be chosen again
  });
  const opener = button("upload", gettext("Upload a file"), () => picker.click(), { style: "quiet" });
  return { button: opener, element: h("span", null, opener, picker) };
}

/** One cell is pasted as usual. Several are read by the server, as a file is. */
export function onPastedCells(element, onCells) {
  element.addEventListener("paste", (event) => {
    const text = event.clipboardData.getData("text/plain");
    if (!/[\t;\r\n]/.test(text.trim())) return;
    event.preventDefault();
    onCells(new Blob([text]));
  });
}

export function refusal(answer) {
  const { faults, errors, detail } = answer;
  const messages = (faults ?? errors ?? [{ message: detail }]).map((fault) => fault.message);
  const more = messages.length - FAULTS_SHOWN;
  return h("div", { class: "note bad" },
    h("strong", null, gettext("Nothing was filled in.")),
    h("ul", { class: "why" },
      messages.slice(0, FAULTS_SHOWN).map((message) => h("li", { class: "said" }, message)),
      more > 0 && h("li", null, say(gettext("Further faults: %(count)s."), { count: count(more) }))));
}

export const passedOverIn = (answer) => (answer.passed_over ?? []).map((row) => row.message);

export const passedOverNote = (messages) =>
  h("div", { class: "note warning passed-over" },
    h("strong", null, gettext("Passed over in your file")),
    h("ul", { class: "why" }, messages.map((message) => h("li", { class: "said" }, message))));

function moveInWords({ quantity, planned, offered }, lot) {
  const values = { count: count(quantity), planned: price(planned), offered: price(offered) };
  if (planned === null) return say(gettext("%(count)s are not in your curve, and are offered at %(offered)s: a bid must cover all that you hold."), values);
  if (toCents(offered) < toCents(planned)) return say(gettext("%(count)s at %(planned)s are offered at %(offered)s, below your price: the rules allow nothing higher."), values);
  if (toCents(planned) <= toCents(lot.closing_price)) return say(gettext("%(count)s at %(planned)s are raised to %(offered)s: nothing can be offered at zero or less."), values);
  return say(gettext("%(count)s at %(planned)s are merged up to %(offered)s: the round allows no more exits."), values);
}

/** Every way in which the bid differs from the curve. */
export function changesIn(proposal, lot, headline) {
  const stay = { count: count(proposal.bid.closing_quantity), price: price(lot.closing_price) };
  const lines = [
    ...proposal.moves.map((move) => moveInWords(move, lot)),
    proposal.repeated_prices.length && say(gettext("Rows that share a price are added together: %(prices)s."), { prices: proposal.repeated_prices.map(price).join("; ") }),
    proposal.not_held && say(gettext("The dearest %(count)s of your curve are left out, as you do not hold them."), { count: count(proposal.not_held) }),
    proposal.bid.closing_quantity && say(gettext("%(count)s priced at %(price)s or less stay."), stay),
  ].filter(Boolean);
  return h("div", { class: proposal.moves.length ? "note warning" : "note" },
    h("strong", null, headline), lines.length > 0 && h("ul", { class: "why" }, lines.map((line) => h("li", null, line))));
}
