// A control room. The server renders its panel; this fetches it again whenever the view changes.

import { onBeat } from "./beat.js";
import { follow } from "./connection.js";
import { useDialogs } from "./dialogs.js";
import { patch } from "./dom.js";
import { noticeNeeds } from "./needs.js";
import { showConnection, showProgress, showTime } from "./status_bar.js";

const RETRY_MS = 1000;

async function explainSilence(state) {
  const ready = state === "offline" && (await fetch("/health/ready").then((response) => response.json()).catch(() => null));
  document.getElementById("database-down").hidden = ready?.database !== false;
}

/** decorate(root, view) adds what the server does not draw, to the first panel and to each fresh one. */
export function followPanel(decorate) {
  const panel = document.getElementById("panel");
  let view = JSON.parse(document.getElementById("first-view").textContent);
  let outdated = false;
  let fetching = false;
  let needs = noticeNeeds();

  async function refresh() {
    outdated = true;
    if (fetching) return;
    fetching = true;
    while (outdated) {
      outdated = false;
      const html = await fetch(panel.dataset.source, { redirect: "error" })
        .then((response) => (response.ok ? response.text() : null))
        .catch(() => null);
      if (html === null) {
        setTimeout(refresh, RETRY_MS);
        break;
      }
      const fresh = new DOMParser().parseFromString(`<body>${html}`, "text/html").body;
      decorate(fresh, view);
      patch(panel, fresh);
      needs = noticeNeeds();
    }
    fetching = false;
  }

  function onView(latest) {
    const isFirst = latest === view;
    view = latest;
    showProgress(view);
    showTime(view, needs);
    if (!isFirst) refresh();
  }

  decorate(panel, view);
  follow(view, onView, (state) => {
    showConnection(state);
    explainSilence(state);
  });
  useDialogs(refresh);
  onBeat(() => showTime(view, needs));
}
