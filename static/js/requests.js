// One request to the site's API, and who answered it.

import { isStopped, PAGE_USER_HEADER, stopPage } from "./page_user.js";

const PATIENCE_MS = 4000;

/**
 * @typedef {object} Reply
 * @property {"site" | "stranger" | "nobody"} from a stranger is a proxy, a firewall or a network's sign-in page
 * @property {number} status 0 if there is none
 * @property {any} body the site's JSON, or else a code and a detail to show
 */

/** @returns {Reply} */
function silence() {
  return { from: "nobody", status: 0, body: { code: "no_answer", detail: gettext("The server did not answer. Try again.") } };
}

/** @param {number} status @returns {Reply} */
function fromStranger(status) {
  const text = gettext("Something between this browser and the site answered in its place (%(answer)s), perhaps a proxy or a firewall. Try again, or use another network.");
  const answer = status ? `HTTP ${status}` : gettext("a redirection");
  return { from: "stranger", status, body: { code: "not_the_site", detail: interpolate(text, { answer }, true) } };
}

/** Null unless it is the site's: a refusal that says why, or a success with a field that was expected. @param {Response} response @param {string} text @param {string[]} expected */
function sitesBody(response, text, expected) {
  try {
    const body = JSON.parse(text);
    if (!response.ok) return (body.code && body.detail) || body.receipt || body.faults ? body : null;
    return !expected.length || expected.some((field) => field in body) ? body : null;
  } catch {
    return null;
  }
}

/**
 * It never throws. With no body it only asks.
 * @param {string} path
 * @param {{body?: object, headers?: Record<string, string>, patience?: number, expected?: string[]}} [options]
 * @returns {Promise<Reply>}
 */
export async function request(path, { body, headers, patience = PATIENCE_MS, expected = [] } = {}) {
  if (isStopped()) return silence();
  const csrf = /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1] ?? "";
  let response, text;
  try {
    response = await fetch(path, {
      method: body ? "POST" : "GET",
      headers: { "Content-Type": "application/json", "X-CSRFToken": csrf, ...PAGE_USER_HEADER, ...headers },
      body: body instanceof Blob ? body : JSON.stringify(body),
      redirect: "manual",
      signal: AbortSignal.timeout(patience),
    });
    text = await response.text();
  } catch {
    return silence();
  }
  const answer = sitesBody(response, text, expected);
  if (!answer) return response.status >= 500 ? silence() : fromStranger(response.status);
  if (answer.code === "other_user") stopPage();
  return { from: "site", status: response.status, body: answer };
}
