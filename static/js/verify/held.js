// What members hold: its signatures, whether it agrees with itself, and whether the journal has it.

/** @import { Json } from "./encoding.js" */
/** @import { Keys } from "./signatures.js" */
/** @import { Journal } from "./dossier.js" */
/** @import { LotRound, Replayed } from "./replay.js" */
import { NotSound, eachAtOnce, filled, insist, isSame, picked } from "./encoding.js";
import { checkSigned } from "./signatures.js";
import { within } from "./dossier.js";
import { cutDown } from "./sealing.js";
import { contradictionAmong } from "./contradictions.js";

/** @typedef {{ name: string, documents: Json[], wholeFileOf: string | null }} HeldFile */

const HELD_TYPES = ["receipt", "checkpoint", "statement"];
const HOLDERS = [...HELD_TYPES, ...HELD_TYPES.map((type) => `${type}s`), "answers", "rows"];

/** @param {any} saved @returns {Json[]} */
export function documentsIn(saved) {
  if (Array.isArray(saved)) return saved.flatMap(documentsIn);
  if (saved === null || typeof saved !== "object") return [];
  if (HELD_TYPES.includes(saved.type)) return [saved];
  return HOLDERS.flatMap((name) => documentsIn(saved[name]));
}

/** @param {HeldFile[]} files @param {Keys} keys */
export async function checkHeld(files, keys) {
  for (const { name, documents } of files) {
    await within(name, () => eachAtOnce(documents, (signed) => checkSigned(signed, signed.type, keys)));
  }
  const pair = contradictionAmong(files.flatMap((file) => file.documents));
  if (!pair) return;
  const [first, second] = pair.map((signed) => files.find((file) => file.documents.includes(signed))?.name ?? "");
  throw new NotSound(filled(gettext("The site signed two histories: a document in %(first)s contradicts one in %(second)s."), { first, second }));
}

/** @param {LotRound} lot @param {string} member @returns {Json[]} the member's line in a statement, if it has one */
function lineFor({ round, processed, sellers, buyers }, member) {
  if (!sellers.has(member) && !buyers.has(member)) return [];
  const isOwn = (/** @type {Json} */ row) => row.member === member;
  const offer = processed.offers.find(isOwn);
  return [{
    ...picked(processed, ["contract", "demand", "band"]),
    opening_price: round.opening,
    closing_price: round.closing,
    status: processed.result?.status ?? "open",
    price: processed.result?.price ?? null,
    side: sellers.has(member) ? "sell" : "buy",
    bid: new Map(Object.entries(processed.bids)).get(member) ?? null,
    offer: offer ? picked(offer, ["closing_quantity", "exits"]) : null,
    awarded: processed.result && (processed.result.awards.find(isOwn)?.quantity ?? 0),
  }];
}

/** @param {Json} statement @param {Replayed} replayed */
function linesDue({ member, head }, { lots, roundsByHead }) {
  if (member !== null) return (roundsByHead.get(head) ?? []).flatMap((lot) => lineFor(lot, member));
  const final = [...lots].filter(([, lot]) => lot.state === "final");
  return final.map(([contract, lot]) => ({ contract, ...picked(lot.result ?? {}, ["status", "price", "quantity"]) }));
}

/** @param {HeldFile[]} files @param {Journal} journal @param {Replayed | null} replayed */
export async function checkOnRecord(files, journal, replayed) {
  const signedEntries = journal.entries.filter(({ content }) => content.receipt || content.checkpoint);
  const entries = new Map(signedEntries.map((entry) => [entry.content.receipt?.id ?? entry.previous, entry]));

  /** @param {Json} signed */
  function isOnRecord(signed) {
    const entry = entries.get(signed.id ?? signed.head);
    if (!entry || (signed.terms ?? entry.terms) !== entry.terms) return false;
    if (signed.type === "statement") return !replayed || isSame(signed.lots, linesDue(signed, replayed));
    const recorded = entry.content[signed.type];
    return isSame(entry.sealed ? cutDown(signed, recorded) : signed, recorded);
  }

  for (const { name, documents } of files) {
    await within(name, () => {
      for (const signed of documents) {
        const isOfThis = signed.auction === journal.manifest.auction;
        if (!isOfThis && signed.member === null) continue; // the public results have every auction
        insist(isOfThis, gettext("It is signed for another auction, other terms or another history."));
        const fault = gettext("The site signed a document of %(time)s that the journal does not bear out. The record has been rewritten, or the dossier is older than that.");
        insist(isOnRecord(signed), fault, { time: signed.arrived_at ?? signed.at });
      }
    });
  }
}

/** The bids that counted for a member and are not in its file. @param {HeldFile[]} files @param {Journal | null} journal */
export function unknownBids(files, journal) {
  const documents = files.flatMap((file) => file.documents);
  const known = new Set(documents.map((signed) => signed.id));
  const wholeFiles = new Set(files.map((file) => file.wholeFileOf));
  const places = new Set(documents.filter((signed) => signed.status === "accepted").map(({ member, round, contract }) => `${member} ${round} ${contract}`));
  const processed = (journal?.entries ?? []).filter((entry) => entry.action === "round_processed").map((entry) => entry.content);
  const counted = [
    ...processed.flatMap(({ round, contract, bids }) => Object.entries(bids).map(([member, bid]) => ({ member, round, contract, bid }))),
    ...documents.flatMap(({ member, round, lots = [] }) => lots.map((/** @type {Json} */ { contract, bid }) => ({ member, round, contract, bid }))),
  ];
  const unknown = counted.filter(({ member, round, contract, bid }) => bid && !known.has(bid) && (wholeFiles.has(member) || places.has(`${member} ${round} ${contract}`)));
  const text = gettext("The bid that counted for %(member)s in round %(round)s of %(contract)s is not in its file. Either the file is incomplete, or %(member)s did not send that bid.");
  return [...new Set(unknown.map((bid) => filled(text, bid)))];
}
