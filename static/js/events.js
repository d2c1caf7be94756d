// How a script of its own hears what happens in a live page, in either kind of auction.

/**
 * "view" gives every view that the page shows. "receipt" gives the signed receipt of every bid or order that this page
 * sent, accepted or rejected.
 * @typedef {"view" | "receipt"} Topic
 */

/** @type {Record<Topic, ((news: any) => void)[]>} */
const listeners = { view: [], receipt: [] };
/** @type {object | null} */
let latestView = null;

/** It runs after the page's own work, so a listener that throws cannot stop a bid. @param {(news: any) => void} listener @param {object} news */
function deliver(listener, news) {
  queueMicrotask(() => listener(news));
}

/** Whoever listens for views gets the current one first. @param {Topic} topic @param {(news: any) => void} listener */
export function listen(topic, listener) {
  listeners[topic].push(listener);
  if (topic === "view" && latestView) deliver(listener, latestView);
}

/** @param {Topic} topic @param {object} news */
export function announce(topic, news) {
  if (topic === "view") latestView = news;
  for (const listener of listeners[topic]) deliver(listener, news);
}
