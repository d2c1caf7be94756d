// The verifier page: taking files, and showing what was found. Nothing leaves the browser.

/** @import { Json } from "./encoding.js" */
/** @import { Lot } from "./replay.js" */
/** @import { Findings } from "./verdict.js" */
import { NotSound, Unreadable } from "./encoding.js";
import { examine } from "./verdict.js";

const part = (/** @type {string} */ id) => /** @type {HTMLElement} */ (document.getElementById(id));
const chooser = /** @type {HTMLInputElement} */ (part("chooser"));
/** @type {Map<string, File>} */
const chosen = new Map();
let latestTurn = 0;

/** @param {string} tag @param {string} style @param {(string | Node)[]} children */
function element(tag, style, ...children) {
  const made = document.createElement(tag);
  made.className = style;
  made.append(...children);
  return made;
}

/** @param {string} contract @param {Lot} lot */
function lotRow(contract, { state, result }) {
  const states = { open: gettext("No result yet"), provisional: gettext("Provisional"), final: gettext("Final"), cancelled: gettext("Cancelled") };
  const shown = state === "cancelled" ? null : result;
  const awards = (/** @type {string} */ side) =>
    (shown?.awards ?? [])
      .filter((/** @type {Json} */ award) => award.side === side && award.quantity)
      .map((/** @type {Json} */ award) => `${award.member}\u00a0${award.quantity}`)
      .join(" · ");
  const figures = [shown && (shown.price ?? gettext("No trade")), shown?.quantity].map((figure) => element("td", "figure", String(figure ?? "")));
  return element("tr", "", element("th", "", contract), element("td", "", states[state]), ...figures, element("td", "", awards("sell")), element("td", "", awards("buy")));
}

/** @param {"" | "checking" | "sound" | "not-sound" | "unreadable"} outcome @param {string} sentence @param {Findings} [findings] */
function showOutcome(outcome, sentence, findings) {
  const styles = { "": "", checking: "", sound: findings?.cautions.length ? "warning" : "good", "not-sound": "bad", unreadable: "warning" };
  const titles = { "": "", checking: "", sound: `✓ ${gettext("Sound.")}`, "not-sound": `✗ ${gettext("Not sound.")}`, unreadable: `! ${gettext("Not checked.")}` };
  part("outcome").dataset.outcome = outcome;
  part("outcome").replaceChildren(...(outcome ? [element("p", `note said ${styles[outcome]}`, element("strong", "", titles[outcome]), " ", sentence)] : []));
  part("findings").hidden = !findings;
  part("lines").replaceChildren(
    ...(findings?.cautions ?? []).map((text) => element("li", "caution said", element("span", "tag pending", "!"), text)),
    ...(findings?.checked ?? []).map((text) => element("li", "", element("span", "tag accepted", "✓"), text)),
  );
  part("results").hidden = !findings?.lots;
  part("lots").replaceChildren(...Array.from(findings?.lots ?? [], ([contract, lot]) => lotRow(contract, lot)));
}

async function findOut() {
  try {
    await crypto.subtle.generateKey("Ed25519", false, ["sign", "verify"]);
  } catch {
    throw new Unreadable(gettext("This browser cannot check signatures here. Save this page and open the file in a recent browser."));
  }
  return examine([...chosen.values()], JSON.parse(part("site-keys").textContent ?? ""));
}

async function checkChosen() {
  const turn = ++latestTurn;
  part("chosen").replaceChildren(...Array.from(chosen.values(), (file) => element("span", "tag", file.name)));
  part("again").hidden = !chosen.size;
  showOutcome(chosen.size ? "checking" : "", gettext("Checking…"));
  if (!chosen.size) return;
  try {
    const findings = await findOut();
    if (turn === latestTurn) showOutcome("sound", findings.headline, findings);
  } catch (error) {
    if (turn !== latestTurn) return;
    if (error instanceof NotSound) showOutcome("not-sound", error.message);
    else if (error instanceof Unreadable) showOutcome("unreadable", error.message);
    else showOutcome("unreadable", gettext("It is not in the documented format."));
  }
}

/** Two members' files may have one name. @param {FileList | null | undefined} files */
function addFiles(files) {
  for (const file of files ?? []) chosen.set(`${file.name} ${file.size} ${file.lastModified}`, file);
  chooser.value = "";
  checkChosen();
}

chooser.addEventListener("change", () => addFiles(chooser.files));
document.addEventListener("dragover", (event) => event.preventDefault());
document.addEventListener("drop", (event) => {
  event.preventDefault();
  addFiles(event.dataTransfer?.files);
});
part("again").addEventListener("click", () => {
  chosen.clear();
  checkChosen();
});
part("save").hidden = location.protocol === "file:";
