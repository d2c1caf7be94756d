// The user for whom a live page was drawn. A browser's tabs share one sign-in, so it may become another's.

import { h } from "./dom.js";
import { say } from "./figures.js";

export const pageUser = document.getElementById("status-bar")?.dataset.user ?? "";

/** With this, the server refuses the request if the browser is now signed in as someone else. */
export const PAGE_USER_HEADER = { "X-Page-User": encodeURIComponent(pageUser) };

let stopped = false;

export const isStopped = () => stopped;

/** Hides all that the page showed, which the browser's new user has no right to see. */
export function stopPage() {
  if (stopped) return;
  stopped = true;
  const headline = gettext("This page has stopped");
  const why = gettext("It was opened by %(user)s, and this browser has since signed in as someone else. It sends nothing more. Bids that were already in still count.");
  for (const dialog of document.querySelectorAll("dialog")) dialog.close();
  for (const part of document.body.children) part.toggleAttribute("hidden", true);
  document.title = `✗ ${headline}`;
  document.body.append(h("main", { class: "page narrow", id: "stopped" },
    h("div", { class: "card padded stack", role: "alert" },
      h("h1", null, headline),
      h("p", null, say(why, { user: pageUser })),
      h("p", null, gettext("To act for two users at once, give each a browser profile of its own.")),
      h("div", { class: "buttons" }, h("a", { class: "button primary", href: location.pathname }, gettext("Open it as the new user"))))));
}
