// From the files that a person gave to what can be said of them.

/** @import { Keys } from "./signatures.js" */
/** @import { DossierFiles, Journal } from "./dossier.js" */
/** @import { HeldFile } from "./held.js" */
/** @import { Lot } from "./replay.js" */
import { Unreadable, filled, textOf } from "./encoding.js";
import { readKeys } from "./signatures.js";
import { unzip } from "./zip.js";
import { dossierFiles, fileIn, readJournal } from "./dossier.js";
import { checkSeals } from "./sealing.js";
import { replayCur } from "./replay.js";
import { passedOverBids } from "./contradictions.js";
import { checkHeld, checkOnRecord, documentsIn, unknownBids } from "./held.js";

/** @typedef {{ dossier: DossierFiles | null, held: HeldFile[], givenKeys: Keys, enclosedKeys: string }} Given */
/** @typedef {{ headline: string, checked: string[], cautions: string[], lots: Map<string, Lot> | null }} Findings */

const MOST_FILE_BYTES = 500 * 2 ** 20;

/** @param {string} text */
function parsedOrNull(text) {
  try {
    return JSON.parse(text);
  } catch {
    return null;
  }
}

/** Files are told apart by what they hold, whatever their names. @param {File} file @param {Given} given */
async function sortInto(file, given) {
  const named = { file: file.name };
  if (file.size > MOST_FILE_BYTES) throw new Unreadable(filled(gettext("%(file)s is too large for this page. Use the verify command."), named));
  const buffer = await file.arrayBuffer().catch(() => new ArrayBuffer(0)); // a folder cannot be read
  const bytes = new Uint8Array(buffer);
  if (textOf(bytes.subarray(0, 2)) === "PK") {
    if (given.dossier) throw new Unreadable(gettext("Give one dossier at a time."));
    given.dossier = dossierFiles(file.name, await unzip(file.name, buffer));
    given.enclosedKeys += textOf(fileIn(given.dossier, "public-keys.pem"));
    return;
  }
  const text = textOf(bytes);
  const saved = parsedOrNull(text);
  const documents = documentsIn(saved);
  if (documents.length) {
    given.held.push({ name: file.name, documents, wholeFileOf: saved.receipts ? saved.member : null });
    given.enclosedKeys += saved.public_keys ?? "";
    return;
  }
  const keys = await readKeys(text);
  if (!keys.size) throw new Unreadable(filled(gettext("%(file)s is not a dossier, a member's signed file or a public key."), named));
  given.givenKeys = new Map([...given.givenKeys, ...keys]);
}

/** A key that came with the files proves nothing by itself. @param {Given} given @param {Keys} siteKeys @param {Findings} findings */
async function keysToUse(given, siteKeys, findings) {
  if (given.givenKeys.size) {
    findings.checked.push(gettext("The signatures were checked with the public key that you gave."));
    return given.givenKeys;
  }
  const enclosed = await readKeys(given.enclosedKeys);
  const foreign = [...enclosed.keys()].filter((key) => !siteKeys.has(key));
  const caution = gettext("The key %(key)s came with the files, and is not one that this page knows. Anyone can make a key: add the public key that you trust.");
  findings.cautions.push(...foreign.map((key) => filled(caution, { key })));
  if (!foreign.length) findings.checked.push(gettext("The signatures were checked with the keys of the site that this page came from."));
  const keys = new Map([...siteKeys, ...enclosed]);
  if (!given.dossier && given.held.some((file) => file.documents.some((signed) => !keys.has(signed.key)))) {
    throw new Unreadable(gettext("These documents are signed with a key that this page does not know. Add the public-key.pem of their site."));
  }
  return keys;
}

/** @param {Journal} journal @param {HeldFile[]} held @param {Findings} findings */
async function checkJournal(journal, held, findings) {
  const { manifest, entries, terms } = journal;
  const ended = entries.some((entry) => entry.action === "ended");
  const state = ended ? gettext("“%(name)s” has ended.") : gettext("“%(name)s” has not ended, so its results may still change.");
  findings.headline = filled(state, { name: terms.name });
  const chain = gettext("The manifest, every file and the chain of %(count)s entries hold, and so does each signature in the journal.");
  findings.checked.push(filled(chain, { count: entries.length }));
  if (manifest.practice) findings.cautions.push(gettext("This is a practice auction."));
  const count = await checkSeals(journal);
  if (count) findings.cautions.push(filled(gettext("Bids that are still sealed, and whose content is not checked: %(count)s."), { count }));
  let replayed = null;
  if (manifest.kind === "cur") {
    replayed = await replayCur(journal);
    findings.lots = replayed.lots;
    findings.checked.push(gettext("Every bid was judged again, and every round computed again, with the same prices and awards."));
  } else {
    findings.cautions.push(gettext("This is a call auction. This page does not judge its orders or compute its price: use the verify command."));
  }
  await checkOnRecord(held, journal, replayed);
  if (held.length) findings.checked.push(gettext("The journal bears out each of the member's documents."));
}

/** Throws NotSound or Unreadable. @param {File[]} files @param {string} siteKeys as PEM @returns {Promise<Findings>} */
export async function examine(files, siteKeys) {
  /** @type {Given} */
  const given = { dossier: null, held: [], givenKeys: new Map(), enclosedKeys: "" };
  for (const file of files) await sortInto(file, given);
  if (!given.dossier && !given.held.length) throw new Unreadable(gettext("Now add a dossier or a member's file."));
  /** @type {Findings} */
  const findings = { headline: gettext("Only a dossier shows that these documents are on record."), checked: [], cautions: [], lots: null };
  const keys = await keysToUse(given, await readKeys(siteKeys), findings);
  await checkHeld(given.held, keys);
  const count = given.held.flatMap((file) => file.documents).length;
  if (count) findings.checked.push(filled(gettext("Documents that the site signed, and that agree with each other: %(count)s."), { count }));
  const journal = given.dossier && (await readJournal(given.dossier, keys));
  if (journal) await checkJournal(journal, given.held, findings);
  else findings.cautions.push(...passedOverBids(given.held.flatMap((file) => file.documents)));
  findings.cautions.unshift(...unknownBids(given.held, journal));
  return findings;
}
