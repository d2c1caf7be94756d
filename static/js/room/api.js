// Sending from the room.

const ATTEMPT_MS = 4000;
const PATIENT_MS = 15_000;
const MAX_FILE_BYTES = 1024 * 1024;
const RETRY_MS = 400;

/** Throws unless the server has answered. With no body, it only asks. */
async function call(path, body, headers = {}, patience = ATTEMPT_MS) {
  const csrf = /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1];
  const response = await fetch(path, {
    method: body ? "POST" : "GET",
    headers: { "Content-Type": "application/json", "X-CSRFToken": csrf, ...headers },
    body: body instanceof Blob ? body : JSON.stringify(body),
    signal: AbortSignal.timeout(patience),
  });
  if (response.status >= 500) throw new Error(`HTTP ${response.status}`);
  return response.json();
}

/** One try. Whatever went wrong, the answer then has a detail. */
const ask = (path, body) => call(`/api/v1/${path}`, body, {}, PATIENT_MS).catch(() => ({ detail: gettext("The server did not answer. Try again.") }));

/** Until the server answers, the same request goes again with the same key, so it can act only once. */
export async function sendOnce(path, body, onRetry) {
  const key = crypto.getRandomValues(new Uint32Array(4)).join("-");
  for (;;) {
    try {
      return await call(path, body, { "Idempotency-Key": key });
    } catch {
      onRetry();
      await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    }
  }
}

export const sendBid = (auctionId, bid, onRetry) => sendOnce(`/api/v1/auctions/${auctionId}/bids/`, bid, onRetry);

/** Returns why it failed, or nothing. */
export const sendComplaint = (auctionId, bid, replacesLater) =>
  call(`/api/v1/auctions/${auctionId}/complaints/`, { bid, replaces_later: replacesLater }).then(
    (answer) => answer.detail,
    () => gettext("The server did not confirm the complaint. Try again."),
  );

export const fetchPlans = (auctionId) => ask(`auctions/${auctionId}/plans/`);
export const savePlan = (auctionId, plan) => ask(`auctions/${auctionId}/plans/`, plan);
export const fetchProposal = (auctionId, contract, steps) => ask(`auctions/${auctionId}/proposals/`, { contract, steps });

/** Rows that name no contract are taken to be for this one. */
export async function readFile(file, contract) {
  if (file.size > MAX_FILE_BYTES) return { detail: gettext("A file may be at most 1 MB.") };
  return ask(`bid-files/?contract=${encodeURIComponent(contract)}`, file);
}

export const receiptAddress = (auctionId, bid) => `/api/v1/auctions/${auctionId}/bids/${bid}/receipt.json`;
