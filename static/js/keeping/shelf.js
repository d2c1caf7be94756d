// The browser's own store of evidence. It may be full, forbidden or slow: nothing here throws, and no bid waits for it.

/** @import { Json } from "../verify/encoding.js" */

const STORE = "evidence";
const PATIENCE_MS = 5000;

/** @type {Promise<IDBDatabase> | undefined} */
let opening;

function database() {
  opening ??= new Promise((resolve, reject) => {
    const request = indexedDB.open("auction-evidence");
    request.onupgradeneeded = () => request.result.createObjectStore(STORE);
    request.onsuccess = () => resolve(request.result);
    request.onerror = () => reject(request.error);
  });
  return opening;
}

/** @param {IDBTransactionMode} mode @param {(store: IDBObjectStore) => IDBRequest} work @returns {Promise<any>} null if it failed */
function attempt(mode, work) {
  return new Promise((resolve) => {
    setTimeout(() => resolve(null), PATIENCE_MS);
    database()
      .then((opened) => {
        const transaction = opened.transaction(STORE, mode);
        const request = work(transaction.objectStore(STORE));
        transaction.oncomplete = () => resolve(request.result);
        transaction.onabort = () => resolve(null);
      })
      .catch(() => resolve(null));
  });
}

/** What one user keeps of one auction, or of the site. Each item has its own key, so two tabs lose nothing of each other's. */
export class Shelf {
  hasFailed = false;

  /** @param {string} user @param {string} subject */
  constructor(user, subject) {
    this.place = [user, subject];
  }

  /** @returns {Promise<Json[]>} */
  async all() {
    const items = await attempt("readonly", (store) => store.getAll(IDBKeyRange.bound(this.place, [...this.place, []])));
    this.hasFailed ||= items === null;
    return items ?? [];
  }

  /** @param {string} name @param {Json} item */
  async put(name, item) {
    const key = await attempt("readwrite", (store) => store.put(item, [...this.place, name]));
    this.hasFailed ||= key === null;
  }
}
