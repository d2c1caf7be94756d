"""Retakes the pictures of the operator's guide: python -m tests.support.operator_screenshots"""

import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.support.browsing import enter, expect_phase
from tests.support.first_auction import MONDAY, open_the_console, walk_through
from tests.support.screenshots import save
from tests.support.site import Site
from tests.support.terms import lot

SCREEN = {"width": 1200, "height": 720}
HEIGHTS = {"console": 560, "preview": 720, "settings": 720, "draft": 520, "quantities": 900, "control-room": 560}
CONTRACTS = ("FPB Q1-28", "FPB Q2-28", "FPB YR-29")


def take(page, name):
    if name in HEIGHTS:
        page.evaluate("scrollTo(0, 0)")
        clip = {"x": 0, "y": 0, "width": SCREEN["width"], "height": HEIGHTS[name]}
        save(page.screenshot(clip=clip, full_page=True), f"docs/images/operator-{name}.png")


def setting_up(browser, folder):
    page = browser.new_page(viewport=SCREEN)
    with Site(folder, clock_at=MONDAY) as site:
        open_the_console(site, page)
        walk_through(page, browser.new_page(), lambda name: take(page, name))


def the_day(browser, folder):
    with Site(folder) as site:
        site.web()
        lots = [lot(contract, sellers={"S1": 40, "S2": 40, "S3": 40}) for contract in CONTRACTS]
        run = site.announce(*lots, supervised=True, seconds=(0, 600, 0, 0, 0, 0), name="Sample CUR auction")
        page = enter(browser.new_page(viewport=SCREEN), site, "operator", f"/auctions/{run.id}/")
        expect_phase(page, "Submission", 1)
        for contract in CONTRACTS:
            run.bid("S1", 40, contract=contract)
        run.bid("S2", 40, contract=CONTRACTS[0])
        seller = enter(browser.new_page(), site, "S3", f"/auctions/{run.id}/")
        seller.wait_for_load_state()
        seller.get_by_role("link", name="Write to the operator").click()
        seller.get_by_role("dialog").get_by_role("textbox").fill("We cannot submit, please extend.")
        seller.get_by_role("dialog").get_by_role("button").click()
        expect(page.locator("#needs")).to_contain_text("We cannot submit")
        take(page, "control-room")


if __name__ == "__main__":
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=shutil.which("chromium"))
        for part in (setting_up, the_day):
            with tempfile.TemporaryDirectory() as data_folder:
                part(chromium, Path(data_folder))
