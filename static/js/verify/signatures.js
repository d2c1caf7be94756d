// Public keys, and the documents that they verify.

/** @import { Json } from "./encoding.js" */
import { bytesOf, canonical, insist, sha256, without } from "./encoding.js";

/** @typedef {Map<string, CryptoKey>} Keys by fingerprint */

/** Empty if the text holds no Ed25519 public key. @param {string} pem @returns {Promise<Keys>} */
export async function readKeys(pem) {
  const keys = new Map();
  for (const [, base64] of pem.matchAll(/-----BEGIN PUBLIC KEY-----([^-]*)-----END PUBLIC KEY-----/g)) {
    try {
      const der = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
      const key = await crypto.subtle.importKey("spki", der, "Ed25519", true, ["verify"]);
      keys.set(await sha256(new Uint8Array(await crypto.subtle.exportKey("raw", key))), key);
    } catch {
      return new Map();
    }
  }
  return keys;
}

/** @param {Json} signed @param {Keys} keys */
export async function isSignedBy(signed, keys) {
  const key = keys.get(signed.key);
  if (!key || !/^[0-9a-f]{128}$/.test(signed.signature)) return false;
  const signature = Uint8Array.from(signed.signature.match(/../g), (pair) => parseInt(String(pair), 16));
  return crypto.subtle.verify("Ed25519", key, signature, bytesOf(canonical(without(signed, ["signature"]))));
}

/** @param {Json} signed @param {string} type @param {Keys} keys */
export async function checkSigned(signed, type, keys) {
  insist(keys.has(signed.key), gettext("It is signed with an unknown key, %(key)s."), { key: String(signed.key) });
  insist(signed.type === type && (await isSignedBy(signed, keys)), gettext("It does not match its signature."));
}
