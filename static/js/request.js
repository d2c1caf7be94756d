// A request that waits for a second person. Its page loads again once it has been answered, and not before.

const EVERY_MS = 2000;

/** @param {Document} page */
const stateOn = (page) => page.getElementById("state")?.textContent;

async function look() {
  const answer = await fetch(location.href, { headers: { "X-Background": "1" }, redirect: "error" }).catch(() => null);
  const html = answer?.ok ? await answer.text().catch(() => null) : null;
  if (html && stateOn(new DOMParser().parseFromString(html, "text/html")) !== stateOn(document)) location.reload();
  else setTimeout(look, EVERY_MS);
}

setTimeout(look, EVERY_MS);
