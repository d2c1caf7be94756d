"""Retakes the pictures of the bidder's guide and the README: python -m tests.support.screenshots"""

import io
import shutil
import tempfile
from pathlib import Path

from PIL import Image
from playwright.sync_api import expect, sync_playwright

from tests.support.browsing import enter, expect_phase, lot_card, send_bid, type_bid
from tests.support.site import ROOT, Site
from tests.support.terms import lot

YEAR, QUARTER = "FPB YR-28", "FPB Q1-28"
PLAN = {"59.20": 4, "58.50": 6, "58.40": 3, "57.60": 7, "55.00": 10, "52.00": 20}
SELLERS = {"S1": 50, "S2": 50}


def save(picture, path):
    """With a palette, which makes it a third of the size."""
    Image.open(io.BytesIO(picture)).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(
        ROOT / path, optimize=True
    )


def guide_in_round_one(page, card):
    type_bid(card, 30, {"58.50": 15})
    bottom = card.bounding_box()
    clip = {"x": 0, "y": 0, "width": page.viewport_size["width"], "height": bottom["y"] + bottom["height"] + 8}
    save(page.screenshot(clip=clip), "static/guide/room.png")
    card.get_by_role("button", name="Review bid").click()
    save(card.locator(".review").screenshot(), "static/guide/review.png")
    page.keyboard.press("Escape")
    card.locator(".plan summary").click()
    card.get_by_role("button", name="Fill from plan").click()
    expect(card.get_by_text("Filled from your plan")).to_be_visible()
    save(card.screenshot(), "static/guide/plan.png")
    card.locator(".plan summary").click()


def retake(site, page):
    quarter = lot(QUARTER, sellers=SELLERS, reserve_price="68.00", closing_prices=("65.00", "62.00"))
    run = site.announce(lot(YEAR, sellers=SELLERS), quarter, seconds=(0, 40, 0, 0, 0, 0), name="Sample CUR auction")
    steps = [{"price": price, "quantity": quantity} for price, quantity in PLAN.items()]
    run.post("S1", "plans", {"contract": YEAR, "steps": steps})
    enter(page, site, "S1", f"/auctions/{run.id}/")
    card = lot_card(page, YEAR)
    expect_phase(page, "Submission", 1)
    guide_in_round_one(page, card)
    send_bid(card, 30, {"58.50": 20})
    run.bid("S1", 45, {"66.00": 5}, contract=QUARTER)
    for contract in (YEAR, QUARTER):
        run.bid("S2", 40, {"60.00" if contract == YEAR else "68.00": 10}, contract=contract)

    expect_phase(page, "Submission", 2)
    run.bid("S2", 25, {"55.00": 15}, contract=YEAR, round=2)
    page.set_viewport_size({"width": 1360, "height": 1140})
    send_bid(card, 20, {"55.00": 10})
    type_bid(lot_card(page, QUARTER), 25, {"64.20": 8, "63.10": 12})
    save(page.screenshot(), "docs/images/room.png")

    page.set_viewport_size({"width": 1100, "height": 1000})
    expect(card.get_by_text("Final result")).to_be_visible()
    save(card.screenshot(), "static/guide/award.png")


if __name__ == "__main__":
    expect.set_options(timeout=120_000)
    with tempfile.TemporaryDirectory() as folder, Site(Path(folder)) as site, sync_playwright() as playwright:
        site.web()
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        retake(site, browser.new_page(viewport={"width": 1100, "height": 1000}))
