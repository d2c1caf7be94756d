// Sending from the room.

const ATTEMPT_MS = 4000;
const RETRY_MS = 400;

async function post(path, body, headers = {}) {
  const csrf = /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1];
  const response = await fetch(path, {
    method: "POST",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrf, ...headers },
    body: JSON.stringify(body),
    signal: AbortSignal.timeout(ATTEMPT_MS),
  });
  if (response.status >= 500) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

/** Until the server answers, the same bid goes again with the same key, so it can be placed only once. */
export async function sendBid(auctionId, bid, onRetry) {
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  for (;;) {
    try {
      return await post(`/api/v1/auctions/${auctionId}/bids/`, bid, { "Idempotency-Key": key });
    } catch {
      onRetry();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

/** Returns why it failed, or nothing. */
export const sendComplaint = (auctionId, bid, replacesLater) =>
  post(`/api/v1/auctions/${auctionId}/complaints/`, { bid, replaces_later: replacesLater }).then(
    (answer) => answer.detail,
    () => gettext("The server did not confirm the complaint. Try again."),
  );

export const receiptAddress = (auctionId, bid) => `/api/v1/auctions/${auctionId}/bids/${bid}/receipt.json`;
