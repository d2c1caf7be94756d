// Adds and removes the rows of Django formsets, nested ones too.

const field = (row, name) => row.querySelector(`[name$="-${name}"]`);

function addRow(prefix) {
  const total = document.querySelector(`[name="${prefix}-TOTAL_FORMS"]`);
  const template = document.createElement("template");
  const blank = document.getElementById(`${prefix}-template`).innerHTML;
  template.innerHTML = blank.replaceAll(`${prefix}-__prefix__`, `${prefix}-${total.value}`);
  total.value = Number(total.value) + 1;
  const row = template.content.firstElementChild;
  document.getElementById(`${prefix}-rows`).append(row);
  return row;
}

/** The server leaves out a row with nothing typed in it. */
function removeRow(row) {
  row.querySelectorAll("input[type=text]").forEach((input) => (input.value = ""));
  row.hidden = true;
}

/** For a rehearsal: every member who is not listed yet sells as much as the first line buys. */
function addEveryone(prefix) {
  const rows = [...document.getElementById(`${prefix}-rows`).children];
  const listed = new Set(rows.map((row) => field(row, "member").value.trim()));
  const quantity = field(rows[0], "quantity").value;
  rows.slice(1).filter((row) => !field(row, "member").value).forEach(removeRow);
  for (const { value } of document.querySelectorAll("#member-codes option:not([data-last-resort])")) {
    if (listed.has(value)) continue;
    const row = addRow(prefix);
    field(row, "member").value = value;
    field(row, "quantity").value = quantity;
  }
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.addTo) addRow(target.dataset.addTo).querySelector("input[type=text]").focus();
  else if (target.dataset.addEveryoneTo) addEveryone(target.dataset.addEveryoneTo);
  else if (target.hasAttribute("data-remove")) removeRow(target.closest("[data-row]"));
});
