// Which entries a dossier may withhold, and what it still shows of them.

/** @import { Json } from "./encoding.js" */
/** @import { Entry, Journal } from "./dossier.js" */
import { canonical, insist, picked } from "./encoding.js";
import { entryPlace, within } from "./dossier.js";

/** @param {Journal} journal @returns {(entry: Entry) => boolean} */
function sealingOf({ manifest, entries, terms }) {
  const contents = (/** @type {string} */ action) => entries.filter((entry) => entry.action === action).map((entry) => entry.content);
  if (contents("ended").length) return () => false;
  if (manifest.kind === "call") {
    const isClosed = terms.book === "closed" && !contents("price_fixed").length;
    return ({ action }) => isClosed && action === "order";
  }
  const unsealing = terms.blind_validation ? "processing" : "post_validation";
  const unsealedRound = contents("phase_started").findLast(({ phase }) => phase === unsealing)?.round ?? 0;
  const complainedOf = new Set(contents("complained").map(({ bid }) => bid));
  return ({ action, content }) => {
    const sent = action === "bid_superseded" ? content.request : action === "bid" && content.receipt;
    return sent && Math.max(sent.round, content.during_round, 1) > unsealedRound && !complainedOf.has(sent.id);
  };
}

/** @param {Journal} journal @returns {Promise<number>} how many entries are withheld */
export async function checkSeals(journal) {
  const withheld = journal.entries.filter((entry) => entry.sealed);
  const isSealed = await within("journal.jsonl", () => sealingOf(journal));
  for (const entry of withheld) {
    await within(entryPlace(entry.sequence), () => insist(isSealed(entry), gettext("Its content is withheld, and the rules do not seal it.")));
  }
  return withheld.length;
}

/** A receipt cut down to the fields of an outline. @param {Json} receipt @param {Json} outline @returns {Json} */
export function cutDown(receipt, outline) {
  const shown = picked(receipt, Object.keys(outline));
  if (!("contract" in receipt)) return shown;
  const distinct = new Map(receipt.reasons.map((/** @type {Json} */ reason) => [canonical(reason), reason]));
  return { ...shown, reasons: [...distinct.keys()].sort().map((reason) => distinct.get(reason)) };
}
