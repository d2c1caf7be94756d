// Keeps the lists of auctions current. A volume auction lasts a minute, so nobody would find it by reloading.

import { patch } from "./dom.js";

const EVERY_MS = 5000;
const lists = (root) => [...root.querySelectorAll("[data-kept-current]")];

async function refresh() {
  const html = await fetch(location.href, { headers: { "X-Background": "1" } })
    .then((response) => (response.ok ? response.text() : ""))
    .catch(() => "");
  const shown = lists(document);
  lists(new DOMParser().parseFromString(html, "text/html")).forEach((fresh, index) => patch(shown[index], fresh));
}

(function later() {
  setTimeout(async () => {
    if (!document.hidden) await refresh();
    later();
  }, EVERY_MS);
})();
