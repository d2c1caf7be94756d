// The canonical encoding, hashes and faults of docs/formats.md. These scripts follow that page, and not the Python.

/** @typedef {Record<string, any>} Json */

/** Something that the site signed is false, or something has been changed. */
export class NotSound extends Error {}

/** Nothing can be said of these files. */
export class Unreadable extends Error {}

/** @param {string} text @param {Record<string, string | number | null>} [values] */
export const filled = (text, values = {}) => interpolate(text, values, true);

/** @param {unknown} condition @param {string} fault @param {Record<string, string | number | null>} [values] */
export function insist(condition, fault, values) {
  if (!condition) throw new NotSound(filled(fault, values));
}

/** @param {string} text */
function quoted(text) {
  const escape = (/** @type {string} */ unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`;
  return JSON.stringify(text).replace(/[^ -~]/g, escape);
}

/** JavaScript's own order is by UTF-16 unit. @param {string} first @param {string} second */
function byCodePoint(first, second) {
  if (!/[\ud800-\udfff]/.test(first + second)) return Number(first > second) - Number(first < second);
  const [left, right] = [first, second].map((text) => Array.from(text, (letter) => letter.codePointAt(0) ?? 0));
  const differing = left.findIndex((point, index) => point !== right[index]);
  if (differing < 0) return left.length - right.length;
  return left[differing] - (right[differing] ?? -1);
}

/** @param {any} value @returns {string} */
export function canonical(value) {
  if (typeof value === "string") return quoted(value);
  if (Array.isArray(value)) return `[${value.map(canonical).join(",")}]`;
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  const pairs = Object.keys(value).sort(byCodePoint).map((name) => `${quoted(name)}:${canonical(value[name])}`);
  return `{${pairs.join(",")}}`;
}

/** @param {unknown} first @param {unknown} second */
export const isSame = (first, second) => canonical(first) === canonical(second);

/** @param {Json} source @param {string[]} names @returns {Json} */
export const picked = (source, names) => Object.fromEntries(names.map((name) => [name, source[name]]));

/** @param {Json} source @param {string[]} names @returns {Json} */
export const without = (source, names) => picked(source, Object.keys(source).filter((name) => !names.includes(name)));

/** @param {string} text */
export const bytesOf = (text) => new TextEncoder().encode(text);

/** UTF-8, or UTF-16 as Windows saves it. @param {Uint8Array} bytes */
export function textOf(bytes) {
  let encoding = "utf-8";
  if (bytes[0] === 0xff || bytes[1] === 0) encoding = "utf-16le";
  if (bytes[0] === 0xfe || bytes[0] === 0) encoding = "utf-16be";
  return new TextDecoder(encoding).decode(bytes);
}

/** @param {Uint8Array<ArrayBuffer>} bytes */
export async function sha256(bytes) {
  const digest = new Uint8Array(await crypto.subtle.digest("SHA-256", bytes));
  return Array.from(digest, (byte) => byte.toString(16).padStart(2, "0")).join("");
}

/** @param {string} time */
export const microseconds = (time) => Date.parse(`${time.slice(0, 19)}Z`) * 1000 + Number(time.slice(20, 26));

/** NaN for a price that is not whole cents. @param {string} price */
export function cents(price) {
  if (!/^-?\d+\.\d\d$/.test(price)) return NaN;
  return Number(price.replace(".", ""));
}

/** @param {number[]} numbers */
export const sum = (numbers) => numbers.reduce((total, number) => total + number, 0);

/**
 * The browser hashes and verifies on other threads, so many go at once. The fault that is thrown is still the first.
 * @template Item, Result
 * @param {Item[]} items @param {(item: Item, index: number) => Promise<Result>} work @returns {Promise<Result[]>}
 */
export async function eachAtOnce(items, work) {
  const outcomes = await Promise.allSettled(items.map(work));
  return outcomes.map((outcome) => {
    if (outcome.status === "rejected") throw outcome.reason;
    return outcome.value;
  });
}
