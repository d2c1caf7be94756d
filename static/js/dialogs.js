// Opens an action's page in a dialog, so that the live page behind it goes on. Without it the link still works.

import { h } from "./dom.js";
import { PAGE_USER_HEADER, pageUser, stopPage } from "./page_user.js";

const dialog = h("dialog", { "aria-labelledby": "action-title" });
const headers = { "X-Dialog": "1", ...PAGE_USER_HEADER };
const SIGNED_IN_AS_ANOTHER = 412;

/** The HTML is this site's own template, which has escaped every user's text. */
function fillDialog(html) {
  dialog.replaceChildren(...new DOMParser().parseFromString(html, "text/html").body.childNodes);
  if (!dialog.open) dialog.showModal();
  (dialog.querySelector("[aria-invalid]") ?? dialog.querySelector("input:not([type=hidden]), select, textarea, [data-close]")).focus();
}

const isForm = (response) => !response.redirected && [200, 400, 409].includes(response.status);

async function open(link) {
  const response = await fetch(link.href, { headers }).catch(() => null);
  if (response?.status === SIGNED_IN_AS_ANOTHER) stopPage();
  else if (response && isForm(response)) fillDialog(await response.text());
  else location.assign(link.href);
}

async function send(form, submitter, onDone) {
  const button = form.querySelector("button");
  const body = new URLSearchParams(new FormData(form, submitter));
  button.disabled = true;
  // A sign-in in another tab renews the token. The page's user goes in a header, so this cannot act for another.
  const token = /(?:^|; )csrftoken=([^;]*)/.exec(document.cookie)?.[1];
  if (token && pageUser) body.set("csrfmiddlewaretoken", token);
  const response = await fetch(form.getAttribute("action"), { method: "POST", body, headers }).catch(() => null);
  button.disabled = false;
  if (response?.status === 204) {
    dialog.close();
    onDone();
  } else if (response?.status === SIGNED_IN_AS_ANOTHER) {
    stopPage();
  } else if (response && isForm(response)) {
    fillDialog(await response.text());
  } else {
    form.querySelector(".unanswered")?.remove();
    const text = response?.redirected
      ? gettext("Your sign-in has ended, and nothing was changed. Sign in in another tab, then send this again.")
      : gettext("The server did not confirm this. Send it again: it cannot take effect twice.");
    button.parentNode.before(h("p", { class: "note bad unanswered", role: "alert" }, text));
  }
}

export function useDialogs(onDone) {
  document.body.append(dialog);
  document.addEventListener("click", (event) => {
    const link = event.target.closest("a[data-dialog], dialog a[data-close]");
    if (!link || event.ctrlKey || event.metaKey) return;
    event.preventDefault();
    if (link.hasAttribute("data-close")) dialog.close();
    else open(link);
    link.closest("details.more")?.removeAttribute("open");
  });
  document.addEventListener("submit", (event) => {
    if (!dialog.contains(event.target) && !event.target.hasAttribute("data-at-once")) return;
    event.preventDefault();
    send(event.target, event.submitter, onDone);
  });
  dialog.addEventListener("close", () => dialog.open || dialog.replaceChildren());
}
