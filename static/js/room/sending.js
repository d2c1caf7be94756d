// Sending the bids that a review has passed.

import { serverTime } from "../clock.js";
import { sendOnce } from "./api.js";

/** @import { Position } from "./position.js" */
/** @import { Answer, Bid } from "./types.js" */

/** @param {{position: Position, bid: Bid}[]} entries @param {() => void} onChange */
export async function sendBids(entries, onChange) {
  const { id, round } = entries[0].position.view;
  const decidedAt = serverTime();
  const sent = entries.map(({ position, bid }) => ({ position, attempt: position.begin(bid, decidedAt) }));
  onChange();
  await Promise.all(sent.map(async ({ position, attempt }) => {
    const onRetry = () => {
      attempt.isRetried = true;
      onChange();
    };
    /** @type {Answer} */
    const answer = await sendOnce(`/api/v1/auctions/${id}/bids/`, { contract: position.lot.contract, round, ...attempt.bid }, onRetry, () => position.attempt === attempt);
    position.settle(attempt, answer);
    onChange();
  }));
}
