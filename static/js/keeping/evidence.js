// All that the site has signed for one user in one auction, and whether the site still stands by it.

/** @import { Json } from "../verify/encoding.js" */
import { contradictionAmong, ownFields } from "../verify/contradictions.js";
import { canonical } from "../verify/encoding.js";
import { isSignedBy, readKeys } from "../verify/signatures.js";
import { Shelf } from "./shelf.js";

/** @param {Json} signed */
const wordsOf = (signed) => canonical(ownFields(signed));

/** @param {Json} file as receipts.json @returns {Json[]} */
export const documentsOf = (file) => [...file.receipts, ...file.checkpoints, ...file.statements];

export class Evidence {
  /** @type {Map<string, Json>} by signature */
  documents = new Map();
  /** @type {Set<string>} each text that /public-key.pem has had */
  keyFiles = new Set();
  /** @type {Set<string>} the signatures that were found to hold */
  genuine = new Set();
  /** @type {Json[]} what the site has signed, and no longer lists */
  disowned = [];

  /** @param {string} user @param {string} auction */
  constructor(user, auction) {
    this.shelf = new Shelf(user, auction);
    this.siteShelf = new Shelf(user, "site");
  }

  async load() {
    for (const item of await this.shelf.all()) {
      if (item.signature) this.documents.set(item.signature, item);
      else this.keyFiles.add(item.pem);
    }
    for (const { pem } of await this.siteShelf.all()) await this.keepKeys(pem);
  }

  /** @param {string} pem */
  async keepKeys(pem) {
    if (this.keyFiles.has(pem)) return;
    this.keyFiles.add(pem);
    await this.shelf.put(pem, { pem });
  }

  /** @param {string} pem what the site publishes now */
  async rememberKeys(pem) {
    await this.keepKeys(pem);
    await this.siteShelf.put("keys", { pem });
  }

  /** @param {Json[]} documents */
  async keep(documents) {
    const fresh = documents.filter((signed) => !this.documents.has(signed.signature));
    for (const signed of fresh) this.documents.set(signed.signature, signed);
    await Promise.all(fresh.map((signed) => this.shelf.put(signed.signature, signed)));
  }

  /** @param {Json} file the site's list @param {Json[]} heldBefore what was held when it was asked for */
  async compareWith(file, heldBefore) {
    const listed = new Set(documentsOf(file).map(wordsOf));
    this.disowned = heldBefore.filter((signed) => !listed.has(wordsOf(signed)));
    await this.keep(documentsOf(file));
  }

  get isContradicted() {
    return this.disowned.length > 0 || contradictionAmong([...this.documents.values()]) !== null;
  }

  /** False too where the browser cannot check signatures, as on a site without TLS. @param {Json[]} documents */
  async hasFalseSignature(documents) {
    const keys = await readKeys([...this.keyFiles].join(""));
    if (!keys.size) return false;
    for (const signed of documents) {
      if (!this.genuine.has(signed.signature) && !(await isSignedBy(signed, keys))) return true;
      this.genuine.add(signed.signature);
    }
    return false;
  }

  /** In the shape of receipts.json. @param {Json} view */
  asFile(view) {
    const timeOf = (/** @type {Json} */ signed) => String(signed.arrived_at ?? signed.at);
    const documents = [...this.documents.values()].sort((first, second) => timeOf(first).localeCompare(timeOf(second)));
    const ofType = (/** @type {string} */ type) => documents.filter((signed) => signed.type === type);
    return {
      format: 1,
      auction: view.id,
      practice: view.practice,
      member: documents.find((signed) => signed.member)?.member ?? null,
      receipts: ofType("receipt"),
      checkpoints: ofType("checkpoint"),
      statements: ofType("statement"),
      public_keys: [...this.keyFiles].join(""),
    };
  }
}
