// A dossier's manifest, its files and its journal's chain.

/** @import { Json } from "./encoding.js" */
/** @import { Keys } from "./signatures.js" */
import { NotSound, Unreadable, bytesOf, canonical, eachAtOnce, filled, insist, picked, sha256, textOf } from "./encoding.js";
import { checkSigned } from "./signatures.js";

/** @typedef {Map<string, Uint8Array<ArrayBuffer>>} DossierFiles */
/**
 * @typedef {object} Entry
 * @property {number} sequence
 * @property {string} at
 * @property {string} action
 * @property {Json} content only its outline while it is sealed
 * @property {boolean} sealed
 * @property {string} content_hash
 * @property {string | null} terms the content hash of the last notice so far
 * @property {string} previous
 * @property {string} hash
 */
/** @typedef {{ manifest: Json, entries: Entry[], terms: Json }} Journal */

const MANIFEST = "manifest.json";
const READABLE_FORMATS = [1, 2];
const LINKED = ["sequence", "at", "action", "actor", "content_hash", "previous"];

/**
 * Names the place of a fault. Whoever holds a key can sign anything, so any error in reading it is a fault too.
 * @template T @param {string} place @param {() => T | Promise<T>} check @returns {Promise<T>}
 */
export async function within(place, check) {
  try {
    return await check();
  } catch (error) {
    if (error instanceof Unreadable) throw error;
    if (error instanceof NotSound) throw new NotSound(`${place}: ${error.message}`);
    throw new NotSound(`${place}: ${gettext("It is not in the documented format.")}`);
  }
}

/** @param {number} number */
export const entryPlace = (number) => filled(gettext("Journal entry %(number)s"), { number });

/** By their names in the manifest's folder. @param {string} name @param {[string, Uint8Array<ArrayBuffer>][]} zipped @returns {DossierFiles} */
export function dossierFiles(name, zipped) {
  const manifests = zipped.map(([path]) => path).filter((path) => path.split("/").pop() === MANIFEST);
  if (!manifests.length) throw new Unreadable(filled(gettext("%(file)s is not a dossier: it has no manifest."), { file: name }));
  const folder = manifests.sort((first, second) => first.length - second.length)[0].slice(0, -MANIFEST.length);
  const files = new Map();
  for (const [path, content] of zipped) {
    const inner = path.slice(folder.length);
    insist(path.startsWith(folder) && !files.has(inner), gettext("%(file)s is in the zip and not in the manifest."), { file: path });
    files.set(inner, content);
  }
  return files;
}

/** @param {DossierFiles} files @param {string} name */
export function fileIn(files, name) {
  const content = files.get(name);
  if (!content) throw new NotSound(filled(gettext("%(file)s is missing from the dossier."), { file: name }));
  return content;
}

/** @param {DossierFiles} files @param {Keys} keys @returns {Promise<Json>} */
async function checkedManifest(files, keys) {
  const manifest = await within(MANIFEST, async () => {
    const read = JSON.parse(textOf(fileIn(files, MANIFEST)));
    await checkSigned(read, "manifest", keys);
    return read;
  });
  if (!READABLE_FORMATS.includes(manifest.format) || !["cur", "call"].includes(manifest.kind)) {
    throw new Unreadable(gettext("This dossier is of a newer format than this page. Get the page again from the site."));
  }
  const listed = new Map(Object.entries(manifest.files ?? {}));
  for (const file of files.keys()) {
    insist(file === MANIFEST || listed.has(file), gettext("%(file)s is in the zip and not in the manifest."), { file });
  }
  await eachAtOnce([...listed], async ([file, hash]) => {
    insist((await sha256(fileIn(files, file))) === hash, gettext("%(file)s has been changed."), { file });
  });
  return manifest;
}

/** @param {Json} line @param {Json} manifest @param {Json | undefined} before @returns {Promise<Entry>} */
async function linkedEntry(line, manifest, before) {
  const sealed = line.content === null && line.salt === null;
  const hashed = sealed || (await sha256(bytesOf(line.salt + canonical(line.content)))) === line.content_hash;
  const hash = await sha256(bytesOf(canonical({ auction: manifest.auction, ...picked(line, LINKED) })));
  const follows = line.sequence === (before?.sequence ?? 0) + 1 && line.previous === (before?.hash ?? "0".repeat(64));
  insist(hashed && follows && hash === line.hash, gettext("The chain is broken: an entry has been changed, dropped, added or moved."));
  const { sequence, at, action, content_hash, previous } = line;
  return { sequence, at, action, content_hash, previous, hash, sealed, terms: null, content: line.content ?? line.outline };
}

/** @param {Entry} entry @param {Journal} journal @param {Keys} keys @param {Set<string>} receiptIds */
async function checkDocumentsIn(entry, { manifest }, keys, receiptIds) {
  const { receipt, checkpoint } = entry.content;
  if (receipt) {
    insist(!receiptIds.has(receipt.id), gettext("This receipt is in the journal twice."));
    receiptIds.add(receipt.id);
  }
  const signed = receipt ?? checkpoint;
  if (!signed || entry.sealed) return;
  await checkSigned(signed, receipt ? "receipt" : "checkpoint", keys);
  const isOfThis = signed.auction === manifest.auction && signed.practice === manifest.practice;
  const namesThis = (signed.terms ?? entry.terms) === entry.terms && (receipt || checkpoint.head === entry.previous);
  insist(isOfThis && namesThis, gettext("It is signed for another auction, other terms or another history."));
}

/** @param {DossierFiles} files @param {Keys} keys @returns {Promise<Journal>} */
export async function readJournal(files, keys) {
  const manifest = await checkedManifest(files, keys);
  const texts = textOf(fileIn(files, "journal.jsonl")).trimEnd().split("\n");
  const lines = await eachAtOnce(texts, (text, index) => within(entryPlace(index + 1), () => JSON.parse(text)));
  const entries = await eachAtOnce(lines, (line, index) => within(entryPlace(index + 1), () => linkedEntry(line, manifest, lines[index - 1])));
  const endsRight = entries.length === manifest.length && entries.at(-1)?.hash === manifest.head;
  insist(endsRight, gettext("The journal does not end where the manifest says."));
  let terms = null;
  for (const entry of entries) {
    if (entry.action === "announced" || entry.action === "notice_amended") terms = entry.content_hash;
    entry.terms = terms;
  }
  const journal = {
    manifest,
    entries,
    terms: entries.findLast(({ action }) => action === "drafted" || action === "announced")?.content?.terms ?? {},
  };
  const receiptIds = new Set();
  await eachAtOnce(entries, (entry) => within(entryPlace(entry.sequence), () => checkDocumentsIn(entry, journal, keys, receiptIds)));
  return journal;
}
