// The site's fitness in a control room: fetched beside the page, until the auction starts.

import { patch } from "./dom.js";

const WHILE_CHECKING_MS = 1000;
const BETWEEN_REPORTS_MS = 5000;
const GIVE_UP_MS = 10_000;
const STARTED = 204;
const REPORTED = 200;
const BACKGROUND = { "X-Background": "1" }; // so that it keeps no session alive

const piece = /** @type {HTMLDetailsElement} */ (document.getElementById("fitness"));
const checking = piece.cloneNode(true);

/** @returns {Promise<{status: number, html: string}>} */
async function ask() {
  try {
    const signal = AbortSignal.timeout(GIVE_UP_MS);
    const response = await fetch(String(piece.dataset.source), { redirect: "error", signal, headers: BACKGROUND });
    return { status: response.status, html: await response.text() };
  } catch {
    return { status: 0, html: "" };
  }
}

/** @param {Node} wanted */
function show(wanted) {
  const wasUnfit = piece.querySelector("[data-unfit]");
  patch(piece, wanted);
  if (!wasUnfit && piece.querySelector("[data-unfit]")) piece.open = true;
}

async function refresh() {
  const { status, html } = await ask();
  if (status === STARTED) {
    piece.remove();
  } else if (status === REPORTED) {
    show(new DOMParser().parseFromString(`<body>${html}`, "text/html").body);
    setTimeout(refresh, BETWEEN_REPORTS_MS);
  } else {
    show(checking.cloneNode(true)); // an old "fit" must not stand while the site does not answer
    setTimeout(refresh, WHILE_CHECKING_MS);
  }
}

refresh();
