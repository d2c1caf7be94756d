// Prices are whole cents here, and never pass through a fraction.

const locale = { en: "en-GB", pt: "pt-PT", es: "es-ES" }[document.documentElement.lang] ?? document.documentElement.lang;
const whole = new Intl.NumberFormat(locale);
const twoDecimals = new Intl.NumberFormat(locale, { minimumFractionDigits: 2, maximumFractionDigits: 20 });
const clock = new Intl.DateTimeFormat(locale, { timeZone: "Europe/Madrid", timeStyle: "long" });
const dayAndClock = new Intl.DateTimeFormat(locale, { timeZone: "Europe/Madrid", dateStyle: "medium", timeStyle: "long" });
const decimalMark = twoDecimals.format(1).charAt(1);

/** Fill a translated text's %(name)s places. */
export const say = (text, values) => interpolate(text, values, true);

export function toCents(price) {
  const [, sign, euros, fraction = ""] = /^(-?)(\d+)(?:[.,](\d+))?$/.exec(price);
  return Number(sign + euros + fraction.padEnd(2, "0").slice(0, 2));
}

/** As the API writes it. Takes a number or a BigInt. */
export function fromCents(cents) {
  const digits = String(cents < 0 ? -cents : cents).padStart(3, "0");
  return `${cents < 0 ? "-" : ""}${digits.slice(0, -2)}.${digits.slice(-2)}`;
}

export const count = (quantity) => whole.format(quantity);
export const price = (text) => (text == null ? "–" : twoDecimals.format(text));
export const priceToType = (text) => text.replace(".", decimalMark);
export const euros = (mwh, priceText) => `${twoDecimals.format(fromCents(BigInt(mwh) * BigInt(toCents(priceText))))} €`;
export const time = (iso) => clock.format(new Date(iso));
export const moment = (iso) => dayAndClock.format(new Date(iso));

/** What someone typed as a price: {value}, {error}, or {} when empty. */
export function readPrice(typed) {
  const text = typed.trim();
  if (!text) return {};
  if (/^-?\d{1,5}([.,]\d{1,2})?$/.test(text)) return { value: fromCents(toCents(text)) };
  return { error: gettext("A price has digits, a comma or a point, and at most two decimals.") };
}

export function readQuantity(typed) {
  const text = typed.trim();
  if (!text) return {};
  if (/^\d{1,7}$/.test(text) && Number(text) <= 1_000_000) return { value: Number(text) };
  return { error: gettext("A quantity is a whole number of contracts up to a million, in digits alone.") };
}
