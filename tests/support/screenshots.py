"""Retakes the pictures of the bidder's guide and the README: python -m tests.support.screenshots"""

import io
import shutil
import tempfile
from datetime import UTC, datetime
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support.board import before_round_two, plan, six_lots
from tests.support.browsing import choose_lot, enter, the_review, type_bid
from tests.support.desk import SETTLING_SECONDS, expect_phase_named, expect_state, leap, press_to_see
from tests.support.site import ROOT, Site

LOTS = six_lots(year=28)
FIRST, SECOND, THIRD, FOURTH, YEAR, MONTH = (lot["contract"] for lot in LOTS)
PLAN = {"59.20": 4, "58.50": 6, "57.60": 7, "55.00": 23}


def save(picture, path):
    """With a palette, which makes it a third of the size."""
    image = Image.open(io.BytesIO(picture)).convert("RGB")
    image.quantize(256, Image.Quantize.MAXCOVERAGE).save(ROOT / path, optimize=True)


def retake(site, page):
    round_one = {("S1", MONTH): {"55.20": 40}, ("S1", THIRD): {"62.50": 5, "40.00": 35}}
    run = before_round_two(site, LOTS, round_one, submission=40, name="Sample CUR auction")
    for lot in LOTS:
        plan(run, "S1", lot["contract"], {})
    plan(run, "S1", YEAR, PLAN, automatic=False)
    enter(page, site, "S1", f"/auctions/{run.id}/")
    leap(run, seconds_short=SETTLING_SECONDS)
    expect_phase_named(page, "submission")
    run.bid("S1", 40, contract=FIRST, round=2)
    run.bid("S1", 30, {"52.40": 10}, contract=SECOND, round=2)
    for stay in (35, 36):
        run.bid("S1", stay, contract=THIRD, round=2)
    expect_state(page, THIRD, "rejected")
    type_bid(choose_lot(page, YEAR), 23, {"59.20": 4, "58.50": 6, "57.60": 7})
    for path in ("docs/images/room.png", "static/guide/room.png"):
        save(page.screenshot(), path)

    type_bid(choose_lot(page, FOURTH), 40)
    page.keyboard.press("Enter")
    save(the_review(page).screenshot(), "static/guide/review.png")
    card = choose_lot(page, YEAR)
    press_to_see(page, "p")
    save(card.screenshot(), "static/guide/plan.png")
    press_to_see(page, "b")
    card = choose_lot(page, MONTH)
    box, last_line = card.bounding_box(), card.locator(".why").bounding_box()
    height = last_line["y"] + last_line["height"] + 16 - box["y"]
    save(page.screenshot(clip={**box, "height": height}), "static/guide/award.png")


if __name__ == "__main__":
    expect.set_options(timeout=120_000)
    with (
        tempfile.TemporaryDirectory() as folder,
        Site(Path(folder), clock_at=datetime.now(UTC)) as site,
        sync_playwright() as playwright,
    ):
        site.web()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        retake(site, browser.new_page(viewport={"width": 1366, "height": 768}))
