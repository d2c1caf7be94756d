// Computing a round of a CUR auction: its offers, its excess and, in a lot's last round, the price and the awards.

/** @import { Json } from "./encoding.js" */
/** @import { BidContent, RoundPrices, StoredBid } from "./bids.js" */
import { cents, sum } from "./encoding.js";
import { innerExits, totalOf } from "./bids.js";

/** @typedef {BidContent & { member: string }} Offer */
/** @typedef {{ member: string, quantity: number, price: string, last_resort: boolean }} DemandLine */
/** @typedef {{ member: string, side: string, in_full: number, claim: number, truncated: number, extra: number }} Award */

/** @param {BidContent} bid @param {number} price */
const supplyAt = (bid, price) => bid.closing_quantity + sum(bid.exits.filter((exit) => cents(exit.price) <= price).map((exit) => exit.quantity));

/** @param {DemandLine[]} demand @param {number} price */
const demandAt = (demand, price) => sum(demand.filter((line) => cents(line.price) >= price).map((line) => line.quantity));

/** @param {BidContent} bid @param {RoundPrices} round @returns {BidContent} */
function withNothingAtZero(bid, round) {
  if (!round.single || supplyAt(bid, 0) === 0) return bid;
  const inner = innerExits(bid, round);
  const rest = totalOf(bid) - sum(inner.map((exit) => exit.quantity));
  return { closing_quantity: 0, exits: [{ price: round.opening, quantity: rest }, ...inner] };
}

/** @param {StoredBid[]} counting @param {Map<string, number>} held @param {RoundPrices} round */
function offersOf(counting, held, round) {
  const offers = counting.map(({ member, content }) => ({ member, ...withNothingAtZero(/** @type {BidContent} */ (content), round) }));
  const bidders = new Set(counting.map((bid) => bid.member));
  for (const [member, quantity] of held) {
    if (round.number > 1 && quantity > 0 && !bidders.has(member)) {
      offers.push({ member, closing_quantity: 0, exits: [{ price: round.opening, quantity }] });
    }
  }
  return offers;
}

/** @param {number} excess @param {number} demand @param {number[]} bounds */
function bandOf(excess, demand, bounds) {
  if (excess <= 0) return "no excess";
  const index = bounds.findIndex((bound) => 100 * excess <= bound * demand);
  if (index < 0) return `over ${bounds.at(-1)} %`;
  return `${bounds[index - 1] ?? 0}-${bounds[index]} %`;
}

/** @param {number} left @param {Award[]} claimants the earliest first */
function shareAmong(left, claimants) {
  const claimed = sum(claimants.map((award) => award.claim));
  const shared = Math.min(left, claimed);
  for (const award of claimants) award.truncated = Number((BigInt(award.claim) * BigInt(shared)) / BigInt(claimed));
  const remaining = shared - sum(claimants.map((award) => award.truncated));
  for (const award of claimants.toSorted((first, second) => first.claim - second.claim).slice(0, remaining)) award.extra = 1;
}

/** @param {string} member @param {string} side @returns {Award} */
const nothingFor = (member, side) => ({ member, side, in_full: 0, claim: 0, truncated: 0, extra: 0 });

/** @param {Offer[]} offers @param {number} price @param {number} quantity */
function sellersAwards(offers, price, quantity) {
  const awards = offers.map((offer) => {
    const claim = offer.exits.find((exit) => cents(exit.price) === price)?.quantity ?? 0;
    return { ...nothingFor(offer.member, "sell"), in_full: supplyAt(offer, price) - claim, claim };
  });
  shareAmong(quantity - sum(awards.map((award) => award.in_full)), awards.filter((award) => award.claim));
  return awards;
}

/** @param {DemandLine[]} demand @param {number} price @param {number} quantity */
function buyersAwards(demand, price, quantity) {
  const awards = new Map(demand.map(({ member }) => [member, nothingFor(member, "buy")]));
  const awardOf = (/** @type {DemandLine} */ line) => /** @type {Award} */ (awards.get(line.member));
  const rankOf = (/** @type {DemandLine} */ line) => 2 * cents(line.price) + Number(line.last_resort);
  const served = demand.filter((line) => cents(line.price) >= price);
  let left = quantity;
  for (const rank of [...new Set(served.map(rankOf))].sort((first, second) => second - first)) {
    const tier = served.filter((line) => rankOf(line) === rank);
    const wanted = sum(tier.map((line) => line.quantity));
    if (wanted > left) {
      for (const line of tier) awardOf(line).claim = line.quantity;
      shareAmong(left, tier.map(awardOf));
      break;
    }
    for (const line of tier) awardOf(line).in_full += line.quantity;
    left -= wanted;
  }
  return [...awards.values()];
}

/** @param {Offer[]} offers @param {DemandLine[]} demand @param {RoundPrices} round */
function resultOf(offers, demand, round) {
  const limits = demand.map((line) => line.price).filter((price) => cents(price) >= cents(round.closing) && cents(price) <= cents(round.opening));
  const candidates = new Set([round.closing, ...offers.flatMap((offer) => offer.exits.map((exit) => exit.price)), ...limits]);
  let best = { price: "", quantity: 0 };
  for (const price of [...candidates].sort((first, second) => cents(first) - cents(second))) {
    const quantity = Math.min(sum(offers.map((offer) => supplyAt(offer, cents(price)))), demandAt(demand, cents(price)));
    if (quantity > best.quantity) best = { price, quantity };
  }
  if (!best.quantity) return { status: "no_trade", price: null, quantity: 0, awards: [] };
  const awards = [...sellersAwards(offers, cents(best.price), best.quantity), ...buyersAwards(demand, cents(best.price), best.quantity)];
  return { status: "cleared", ...best, awards: awards.map((award) => ({ ...award, quantity: award.in_full + award.truncated + award.extra })) };
}

/**
 * What `round_processed` must hold.
 * @param {StoredBid[]} counting @param {Map<string, number>} held in the order of the last round's offers
 * @param {DemandLine[]} demand @param {RoundPrices} round @param {number[]} bounds
 * @returns {Json}
 */
export function computeRound(counting, held, demand, round, bounds) {
  const offers = offersOf(counting, held, round);
  const staying = sum(offers.map((offer) => offer.closing_quantity));
  const wanted = demandAt(demand, cents(round.closing));
  return {
    round: round.number,
    bids: Object.fromEntries(counting.map((bid) => [bid.member, bid.id])),
    offers,
    closing_quantity: staying,
    demand: wanted,
    excess: staying - wanted,
    band: bandOf(staying - wanted, wanted, bounds),
    result: staying > wanted ? null : resultOf(offers, demand, round),
  };
}
