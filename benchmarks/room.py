"""What a seller feels in Chromium, with 25 sellers and six lots behind the project's nginx configuration and TLS."""

import json
import random
import shutil
import ssl
import tempfile
import time
from collections import defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from playwright.sync_api import Page, sync_playwright

from tests.faults.rig import Nginx, ProxiedSite
from tests.support.browsing import enter
from tests.support.servers import Postgres, Redis, new_database
from tests.support.terms import bid, lot
from tests.support.waiting import free_port

from .rig.stage import add_sellers

RIVALS, AUCTIONS, ROUNDS = 24, 8, 14
CONTRACTS = [f"FPB YR-{year}" for year in range(40, 46)]
PHASE_SECONDS = (0, 3, 0, 0, 1, 0)
LABELS = {
    "sent": 'From Send to "in" on screen, for six lots',
    "phase": "From a phase change to the drawn page",
    "floor": "The floor: an empty request through the proxy, and the next frame",
}
# The page takes the times itself, and a time ends when the browser has drawn the next frame.
STOPWATCH = """
window.times = { sent: [], phase: [], floor: [] };
const drawn = () => new Promise((done) => requestAnimationFrame(() => setTimeout(() => done(Date.now()))));
let sentAt = null;
addEventListener("keydown", ({ key }) => key === "Enter" && (sentAt = Date.now()), true);
new MutationObserver(async () => {
  if (!sentAt || document.querySelectorAll("#board [data-state=in]").length < 6) return;
  const since = sentAt;
  sentAt = null;
  times.sent.push((await drawn()) - since);
}).observe(document, { subtree: true, attributeFilter: ["data-state"] });
let phase = null;
window.WebSocket = class extends WebSocket {
  constructor(address) {
    super(address);
    this.addEventListener("message", async ({ data }) => {
      const { view } = JSON.parse(data);
      if (!view?.phase_ends_at || view.phase === phase) return;
      phase = view.phase;
      times.phase.push((await drawn()) - Date.parse(view.phase_ends_at) + 1000 * view.phase_seconds[view.phase]);
    });
  }
};
window.timeTheFloor = async () => {
  const since = Date.now();
  await (await fetch("/health/live")).text();
  times.floor.push((await drawn()) - since);
};
"""
SHOWS = """([round, phase]) => document.querySelector(".phases [aria-current]")?.dataset.phase === phase
  && document.getElementById("round").textContent === `Round ${round}`"""


@contextmanager
def proxied_site() -> Iterator[Any]:
    with ExitStack() as running:
        folder = Path(running.enter_context(tempfile.TemporaryDirectory(prefix="auction-benchmark-")))
        ports = [free_port(), free_port()]
        proxy, postgres, redis = (running.enter_context(server) for server in (Nginx(ports), Postgres(), Redis()))
        site = ProxiedSite(folder, proxy, DATABASE_URL=new_database(postgres.url("postgres")), REDIS_URL=redis.url)
        running.callback(lambda: [process.kill() for process in site.processes])
        for port in ports:
            site.web(port=port)
        site.worker()
        yield site


def rival(run: Any, token: str) -> None:
    """Follows on a socket, and keeps all in every lot at some moment in the first half of each submission phase."""
    signed = {"Authorization": f"Token {token}"}
    trust = ssl.create_default_context(cafile=run.site.authorities)
    trust.maximum_version = ssl.TLSVersion.TLSv1_2  # this client's two threads can race over the tickets of 1.3
    bid_in = 0
    with run.socket(additional_headers=signed, ssl=trust) as socket:
        for message in socket:
            view = json.loads(message).get("view", {})
            if view.get("phase") == "submission" and view["round"] > bid_in:
                bid_in = view["round"]
                time.sleep(random.uniform(0, PHASE_SECONDS[1] / 2))
                body = {"bids": [bid(40, contract=contract, round=bid_in) for contract in CONTRACTS]}
                path = f"/api/v1/auctions/{run.id}/bids/all/"
                run.site.request("POST", path, json=body, headers=signed).raise_for_status()
            if bid_in == ROUNDS or view.get("ended_at") or view.get("status") == "suspended":
                return


def play(site: Any, page: Page, tokens: list[str]) -> dict[str, list[float]]:
    sellers = dict.fromkeys(["S1", *(f"B{number}" for number in range(RIVALS))], 40)
    prices = [f"{60 - number}.00" for number in range(1, ROUNDS + 1)]
    lots = [lot(contract, demand={"CUR": 100}, sellers=sellers, closing_prices=prices) for contract in CONTRACTS]
    run = site.announce(*lots, seconds=PHASE_SECONDS, starts_at=datetime.now(UTC) + timedelta(seconds=5))
    with ThreadPoolExecutor(RIVALS) as threads:
        rivals = [threads.submit(rival, run, token) for token in tokens]
        page.goto(f"{site.url}/auctions/{run.id}/")
        for number in range(1, ROUNDS + 1):
            page.wait_for_function(SHOWS, arg=[number, "submission"], polling=50)
            page.wait_for_timeout(random.uniform(200, 1000))
            page.keyboard.press("k")
            page.wait_for_timeout(300)
            page.keyboard.press("Enter")
            page.wait_for_function("count => times.sent.length === count", arg=number, polling=50)
            page.evaluate("timeTheFloor()")
        for finished in rivals:
            finished.result()
    times: dict[str, list[float]] = page.evaluate("times")
    run.post("operator", "cancel", {"reason": "The measurement is over"}).raise_for_status()
    return times


def main() -> None:
    program = shutil.which("chromium-headless-shell") or shutil.which("chromium")
    if program is None or shutil.which("nginx") is None:
        raise SystemExit("This benchmark needs Chromium and nginx on PATH.")
    times: dict[str, list[float]] = defaultdict(list)
    with proxied_site() as site, sync_playwright() as playwright:
        tokens, _ = add_sellers(site, RIVALS)
        browser = playwright.chromium.launch(executable_path=program, args=["--disable-background-networking"])
        # The certificate is self-signed, and the site's policy would forbid the waits that Playwright evaluates.
        page = browser.new_page(viewport={"width": 1366, "height": 768}, ignore_https_errors=True, bypass_csp=True)
        enter(page, site, "S1")
        page.add_init_script(STOPWATCH)
        for _ in range(AUCTIONS):
            for name, taken in play(site, page, tokens).items():
                times[name] += taken
    for name, label in LABELS.items():
        middle, p99 = median(times[name]), quantiles(times[name], n=100, method="inclusive")[98]
        print(f"{label}, {len(times[name])} times:")
        print(f"  median {middle:.0f} ms, {middle / median(times['floor']):.1f}× the floor; p99 {p99:.0f} ms")


if __name__ == "__main__":
    main()
