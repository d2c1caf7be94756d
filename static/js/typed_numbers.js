// Reading a typed price or quantity. It takes what a bid file's cell may hold, and nothing is rounded or guessed.

import { fromCents, say } from "./figures.js";

const MAX_CENTS = 9_999_999;
const MAX_QUANTITY = 1_000_000;

const EUROS = /(?:^|(?<=^-))(?:€|eur) ?| ?(?:€|euros?|eur)(?: ?\/ ?mwh)?$/gi;
const MEGAWATTS = / ?mw$/i;
const EITHER_WAY = /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/;
const PLAIN = /^(?<whole>[+-]?\d{1,15})(?:[.,](?<fraction>\d{1,20}))?$/;
const GROUPED = /^(?<whole>[+-]?[1-9]\d{0,2}(?<mark>[ .,'’])\d{3}(?:\k<mark>\d{3}){0,3})(?:(?!\k<mark>)[.,](?<fraction>\d{1,20}))?$/;
const SCIENTIFIC = /^(?<sign>-?)(?<first>\d)[.,](?<rest>\d{1,20})E\+?(?<power>\d{1,2})$/i;

/** Any kind of space becomes one space, and any dash a hyphen. @param {string} typed */
function tidy(typed) {
  const visible = typed.replace(/[\u200b\u200e\u200f\u2060\ufeff]/g, "");
  return visible.replace(/[\u2010-\u2014\u2212]/g, "-").replace(/\s+/g, " ").trim();
}

/** @param {string} text @returns {{whole?: string, fraction?: string}} */
function digitsOf(text) {
  const scientific = SCIENTIFIC.exec(text)?.groups;
  if (!scientific) return (PLAIN.exec(text) ?? GROUPED.exec(text))?.groups ?? {};
  const { sign, first, rest } = scientific;
  const power = Number(scientific.power);
  if (rest.length < power + 2) return {}; // a spreadsheet has rounded it
  return { whole: sign + first + rest.slice(0, power), fraction: rest.slice(power) };
}

/** Null unless it is a number with at most two decimals. @param {string} text */
function hundredths(text) {
  const { whole, fraction = "" } = digitsOf(text);
  if (whole === undefined || /[1-9]/.test(fraction.slice(2))) return null;
  return Number(whole.replace(/[^-\d]/g, "") + fraction.padEnd(2, "0").slice(0, 2));
}

/** @param {string} value */
function ambiguous(value) {
  return { error: say(gettext("“%(value)s” could be thousands or three decimals. Use no thousands mark, and two decimals at most."), { value }) };
}

/** As the API writes it. Neither a value nor an error means that nothing is typed. @param {string} typed @returns {{value?: string, error?: string}} */
export function readPrice(typed) {
  const text = tidy(typed);
  if (!text) return {};
  const number = text.replace(EUROS, "");
  if (EITHER_WAY.test(number)) return ambiguous(text);
  const cents = hundredths(number);
  if (cents !== null && Math.abs(cents) <= MAX_CENTS) return { value: fromCents(cents) };
  return { error: gettext("A price has digits, a comma or a point, and at most two decimals.") };
}

/** Unlike a file's, it may be 0. @param {string} typed @returns {{value?: number, error?: string}} */
export function readQuantity(typed) {
  const text = tidy(typed);
  if (!text) return {};
  const number = text.replace(MEGAWATTS, "");
  if (EITHER_WAY.test(number)) return ambiguous(text);
  const value = (hundredths(number) ?? NaN) / 100;
  if (Number.isInteger(value) && value >= 0 && value <= MAX_QUANTITY) return { value: Math.abs(value) };
  return { error: gettext("A quantity is a whole number of contracts, up to a million.") };
}
