// Prices are whole cents here, and never pass through a fraction.

const locale = { en: "en-GB", pt: "pt-PT", es: "es-ES" }[document.documentElement.lang] ?? document.documentElement.lang;
const inMarketTime = (shown) => new Intl.DateTimeFormat(locale, { timeZone: "Europe/Madrid", ...shown });
const clock = inMarketTime({ timeStyle: "long" });
const bareClock = inMarketTime({ timeStyle: "medium" });
const dateParts = [{ day: "numeric" }, { month: "short" }, { year: "numeric" }].map(inMarketTime);
const decimalMark = get_format("DECIMAL_SEPARATOR");

/** With the server's marks, so that a figure looks the same in the room and in a report. */
function grouped(figure, decimals = 0) {
  const [whole, given = ""] = String(figure).split(".");
  const fraction = given.padEnd(decimals, "0");
  return whole.replace(/\B(?=(\d{3})+$)/g, get_format("THOUSAND_SEPARATOR")) + (fraction ? decimalMark + fraction : "");
}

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

export const count = (quantity) => grouped(quantity);
export const price = (text) => (text == null ? "–" : grouped(text, 2));
export const priceToType = (text) => text.replace(".", decimalMark);
export const euros = (mwh, priceText) => `${grouped(fromCents(BigInt(mwh) * BigInt(toCents(priceText))))} €`;
export const clockTime = (iso) => bareClock.format(new Date(iso));
export const time = (iso) => clock.format(new Date(iso));
export const moment = (iso) => `${dateParts.map((part) => part.format(new Date(iso))).join(" ")}, ${time(iso)}`;
