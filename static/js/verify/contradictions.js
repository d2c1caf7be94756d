// Two documents that the site signed, and that cannot both be true. The room and the verifier page both ask this.

/** @import { Json } from "./encoding.js" */
import { canonical, filled, without } from "./encoding.js";

/** What a document says, whichever of the site's keys signed it. @param {Json} signed */
export const ownFields = (signed) => without(signed, ["type", "format", "key", "signature"]);

/** Each thing of which an auction has only one, with what the document says that it is. @param {Json} signed @returns {Generator<[string, unknown]>} */
function* claimsOf(signed) {
  const { type, round, member } = signed;
  if (signed.terms && signed.status !== "rejected") yield ["terms", signed.terms];
  if (type === "checkpoint") yield [signed.final ? "head at the end" : `head ${round}`, signed.head];
  if (type === "receipt") {
    yield [`receipt ${signed.id}`, ownFields(signed)];
    if (signed.status === "accepted" && signed.opening_price) {
      yield [`prices ${round} ${signed.contract}`, [signed.opening_price, signed.closing_price]];
    }
  }
  if (type !== "statement") return;
  yield [round === null ? "head at the end" : `head ${round}`, signed.head];
  yield [`statement ${round} ${canonical(member)}`, ownFields(signed)];
  if (signed.orders) yield ["result", [signed.price, signed.quantity]];
  for (const lot of signed.lots ?? []) {
    if (lot.status !== "open") yield [`result ${lot.contract}`, [lot.status, lot.price]];
    if (member === null) continue;
    yield [`prices ${round} ${lot.contract}`, [lot.opening_price, lot.closing_price]];
    yield [`disclosed ${round} ${lot.contract}`, [lot.demand, lot.band, lot.status, lot.price]];
  }
}

/** @param {Json[]} documents @returns {[Json, Json] | null} the first two that contradict each other */
export function contradictionAmong(documents) {
  /** @type {Map<string, { value: string, signed: Json }>} */
  const claimed = new Map();
  for (const signed of documents) {
    for (const [subject, claim] of claimsOf(signed)) {
      const earlier = claimed.get(`${signed.auction} ${subject}`);
      const value = canonical(claim);
      if (!earlier) claimed.set(`${signed.auction} ${subject}`, { value, signed });
      else if (earlier.value !== value) return [earlier.signed, signed];
    }
  }
  return null;
}

/**
 * A sentence for each lot and round in which, by a statement, no bid or an earlier one counted in place of the last accepted.
 * @param {Json[]} documents
 */
export function passedOverBids(documents) {
  const text = gettext("The last accepted bid of %(member)s in round %(round)s of %(contract)s did not count. Unless its quantity was corrected, tell the regulator.");
  const accepted = documents.filter((signed) => signed.status === "accepted");
  const sentences = new Set();
  for (const { member, round, lots = [] } of documents) {
    for (const { contract, bid } of lots) {
      const own = accepted.filter((receipt) => receipt.member === member && receipt.round === round && receipt.contract === contract);
      const counted = own.find((receipt) => receipt.id === bid);
      const isPassedOver = own.some((receipt) => bid === null || (counted && counted.arrived_at < receipt.arrived_at));
      if (isPassedOver) sentences.add(filled(text, { member, round, contract }));
    }
  }
  return [...sentences];
}
