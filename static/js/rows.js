// Adds and removes the rows of Django formsets, nested ones too.

function addRow(prefix) {
  const total = document.querySelector(`[name="${prefix}-TOTAL_FORMS"]`);
  const row = document.createElement("template");
  const blank = document.getElementById(`${prefix}-template`).innerHTML;
  row.innerHTML = blank.replaceAll(`${prefix}-__prefix__`, `${prefix}-${total.value}`);
  total.value = Number(total.value) + 1;
  const first = row.content.querySelector("input[type=text]");
  document.getElementById(`${prefix}-rows`).append(row.content);
  first.focus();
}

/** The server leaves out a row with nothing typed in it. */
function removeRow(row) {
  row.querySelectorAll("input[type=text]").forEach((input) => (input.value = ""));
  row.hidden = true;
}

document.addEventListener("click", ({ target }) => {
  if (target.dataset.addTo) addRow(target.dataset.addTo);
  else if (target.hasAttribute("data-remove")) removeRow(target.closest("[data-row]"));
});
