// What the rooms ask of the API. Whatever goes wrong, the answer has a detail to show.

import { announce } from "../events.js";
import { isStopped } from "../page_user.js";
import { request } from "../requests.js";

/** @import { Step } from "./types.js" */

const ATTEMPT_MS = 5000; // time for the proxy to give up on one process and try the other
const PATIENT_MS = 15_000;
const RETRY_MS = 400;
const MAX_FILE_BYTES = 1024 * 1024;
const TOO_EARLY = 425;

/** One try. @param {string} path @param {object} [body] */
export async function ask(path, body) {
  const reply = await request(`/api/v1/${path}`, { body, patience: PATIENT_MS });
  return reply.body;
}

/**
 * Until it is answered, the same request goes again with the same key, so it can act only once.
 * @param {string} path @param {object} body
 * @param {() => void} onRetry
 * @param {() => boolean} [isWanted] whether another try is still of use
 */
export async function sendOnce(path, body, onRetry, isWanted = () => true) {
  const headers = { "Idempotency-Key": crypto.getRandomValues(new Uint32Array(4)).join("-") };
  for (;;) {
    const { from, status, body: answer } = await request(path, { body, headers, patience: ATTEMPT_MS, expected: ["receipt", "answers"] });
    if (from !== "nobody" && status < 500 && status !== TOO_EARLY) {
      for (const { receipt } of answer.answers ?? [answer]) {
        if (receipt) announce("receipt", receipt);
      }
      return answer;
    }
    onRetry();
    await new Promise((resolve) => setTimeout(resolve, RETRY_MS));
    if (isStopped() || !isWanted()) return answer;
  }
}

/** @param {string} auctionId @param {string} bid @param {boolean} replacesLater @returns {Promise<string | undefined>} why it failed */
export async function sendComplaint(auctionId, bid, replacesLater) {
  const answer = await ask(`auctions/${auctionId}/complaints/`, { bid, replaces_later: replacesLater });
  return answer.code === "no_answer" ? gettext("The server did not confirm the complaint. Try again.") : answer.detail;
}

/** @param {string} auctionId */
export const fetchPlans = (auctionId) => ask(`auctions/${auctionId}/plans/`);

/** @param {string} auctionId @param {object} plan */
export const savePlan = (auctionId, plan) => ask(`auctions/${auctionId}/plans/`, plan);

/** @param {string} auctionId @param {string} contract @param {Step[]} steps */
export const fetchProposal = (auctionId, contract, steps) => ask(`auctions/${auctionId}/proposals/`, { contract, steps });

/** Rows that name no contract are taken to be for this one. @param {Blob} file @param {string} contract */
export async function readFile(file, contract) {
  if (file.size > MAX_FILE_BYTES) return { detail: gettext("A file may be at most 1 MB.") };
  return ask(`bid-files/?contract=${encodeURIComponent(contract)}`, file);
}

/** @param {string} auctionId @param {string} bid */
export const receiptAddress = (auctionId, bid) => `/api/v1/auctions/${auctionId}/bids/${bid}/receipt.json`;
