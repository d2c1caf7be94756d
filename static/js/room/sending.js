// Sending the bids that a review has passed. Several go in one request, and so share one arrival time.

import { serverTime } from "../clock.js";
import { sendOnce } from "./api.js";

/** @import { Position } from "./position.js" */
/** @import { Bid } from "./types.js" */

/** @param {{position: Position, bid: Bid}[]} entries @param {() => void} onChange */
export async function sendBids(entries, onChange) {
  const { id, round } = entries[0].position.view;
  const decidedAt = serverTime();
  const sent = entries.map(({ position, bid }) => ({ position, attempt: position.begin(bid, decidedAt) }));
  const bids = entries.map(({ position, bid }) => ({ contract: position.lot.contract, round, ...bid, decided_at: decidedAt }));
  const isWanted = () => sent.some(({ position, attempt }) => position.attempt === attempt);
  const onRetry = () => {
    for (const { attempt } of sent) attempt.isRetried = true;
    onChange();
  };
  onChange();
  const route = `/api/v1/auctions/${id}/bids/`;
  let answer;
  if (bids.length === 1) answer = await sendOnce(route, bids[0], onRetry, isWanted);
  else answer = await sendOnce(`${route}all/`, { bids }, onRetry, isWanted);
  sent.forEach(({ position, attempt }, index) => position.settle(attempt, answer.answers?.[index] ?? answer));
  onChange();
}
