// The room keeps the member's evidence without being asked, and warns if the site contradicts it.

/** @import { Json } from "../verify/encoding.js" */
import { h, show } from "../dom.js";
import { listen } from "../events.js";
import { isStopped, pageUser } from "../page_user.js";
import { ask } from "../room/api.js";
import { passedOverBids } from "../verify/contradictions.js";
import { warn } from "../warnings.js";
import { Evidence, documentsOf } from "./evidence.js";

const SPREAD_MS = 2000; // every room hears of a checkpoint at the same moment
const RETRY_MS = 5000;
const MOST_HANDED_IN = 50; // in one request

const place = /** @type {HTMLElement} */ (document.getElementById("kept"));
const evidence = new Evidence(pageUser, place.dataset.auction ?? "");
const loaded = evidence.load();
/** @type {Json} */
let view = {};
let comparison = Promise.resolve();
let isComparisonDue = false;
let fileAddress = "";

/** The ids of the member's bids or orders that a view shows. @param {Json} shown @returns {string[]} */
function idsIn(shown) {
  const sent = shown.instructions ?? (shown.lots ?? []).flatMap((/** @type {Json} */ lot) => lot.bids ?? []);
  return sent.map((/** @type {Json} */ bid) => bid.id);
}

/** @param {string} style */
function fileLink(style) {
  const download = `evidence-${view.id.slice(0, 8)}.json`;
  return h("a", { class: style, href: fileAddress, download }, gettext("Save your evidence"));
}

function draw() {
  const count = evidence.documents.size;
  URL.revokeObjectURL(fileAddress);
  fileAddress = URL.createObjectURL(new Blob([JSON.stringify(evidence.asFile(view), null, 1)], { type: "application/json" }));
  let state = interpolate(gettext("Signed documents kept in this browser: %(count)s"), { count }, true);
  if (evidence.shelf.hasFailed) state = gettext("This browser cannot keep your evidence. Save it before you close the page.");
  place.hidden = !count;
  show(place, h("div", { class: "buttons" }, fileLink(view.ended_at ? "button primary" : ""), h("span", { class: "muted" }, state)));
  if (evidence.isContradicted) {
    warn("contradicted", gettext("The site now contradicts something that it signed for you. Tell the regulator, and send this file:"), " ", fileLink(""));
  }
  const passedOver = passedOverBids([...evidence.documents.values()]);
  if (passedOver.length) warn("passed-over", passedOver.join(" "));
  if (evidence.keyFiles.size > 1) {
    warn("new-key", gettext("The site's signing key has changed since this browser saw it. Ask the operator whether that was meant."));
  }
}

async function publishedKeys() {
  const answer = await fetch("/public-key.pem").catch(() => null);
  const pem = answer?.ok ? await answer.text().catch(() => "") : "";
  return pem.startsWith("-----BEGIN PUBLIC KEY-----") ? pem : null;
}

/** A database that went back has lost their bids. The site tells the operator, and puts each on record once. */
async function handInLostReceipts() {
  const receipts = evidence.disowned.filter((signed) => signed.type === "receipt").slice(-MOST_HANDED_IN);
  if (!receipts.length) return;
  const answer = await ask(`auctions/${view.id}/receipts/`, { receipts });
  if (["no_answer", "unavailable"].includes(answer.code)) setTimeout(compareSoon, RETRY_MS);
}

async function compareWithSite() {
  isComparisonDue = false;
  if (isStopped()) return;
  const heldBefore = [...evidence.documents.values()];
  const file = await ask(`auctions/${view.id}/evidence/`);
  const pem = file.receipts && (await publishedKeys());
  if (!pem) {
    setTimeout(compareSoon, RETRY_MS);
    return;
  }
  // One who only watches a call is shown its checkpoints, and has none in its file.
  const onlyWatches = view.checkpoint && !file.checkpoints.length;
  await evidence.rememberKeys(pem);
  await evidence.compareWith(file, heldBefore.filter((signed) => !onlyWatches || signed.type !== "checkpoint"));
  draw();
  await handInLostReceipts();
  if (await evidence.hasFalseSignature([...heldBefore, ...documentsOf(file)])) {
    warn("false-signature", gettext("A document that the site gave you does not match its signature. Tell the operator and the regulator."));
  }
}

function compareSoon() {
  if (isComparisonDue) return;
  isComparisonDue = true;
  setTimeout(() => {
    comparison = comparison.then(compareWithSite, compareWithSite);
  }, Math.random() * SPREAD_MS);
}

/** A bid of a plan's or a colleague's has no receipt here yet. The member's own gets a moment to arrive. @param {string[]} ids */
function fetchMissingReceipts(ids) {
  setTimeout(() => {
    const kept = new Set(Array.from(evidence.documents.values(), (signed) => signed.id));
    if (ids.some((id) => !kept.has(id))) compareSoon();
  }, SPREAD_MS);
}

listen("view", async (latest) => {
  const before = view;
  view = latest;
  await loaded;
  const ids = idsIn(latest);
  const hasLostBids = idsIn(before).some((id) => !ids.includes(id));
  const hasMovedOn = !before.id || before.checkpoint?.head !== latest.checkpoint?.head;
  const wasSuspended = latest.status === "suspended" && before.status !== "suspended";
  if (hasLostBids || hasMovedOn || wasSuspended) compareSoon();
  else fetchMissingReceipts(ids);
  if (!hasMovedOn) return;
  await evidence.keep([latest.checkpoint].filter(Boolean));
  draw();
});

listen("receipt", async (receipt) => {
  await loaded;
  await evidence.keep([receipt]);
  draw();
});
