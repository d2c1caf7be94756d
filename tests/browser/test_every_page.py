"""Every page that a role can open is accessible and translated. The bidder's rooms have their own tests too."""

import os
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browsing import enter
from tests.support.english import english_on
from tests.support.routes import address, all_routes
from tests.support.terms import QUARTER, lot

NOT_PAGES = ("/api/", "/health/", "/metrics", "/texts.js", "/public-key.pem", "/admin/jsi18n/")
LONG = (0, 900, 0, 0, 0, 0)


@pytest.fixture(scope="module")
def auctions(own_site):
    """One with a result to confirm, one with a complaint, and a real one that is announced."""
    ending = own_site.announce(lot(), lot(QUARTER), supervised=True, model="single_round", seconds=(0, 6, 0, 0, 0, 0))
    ending.until("submission")
    ending.bid("S1", 0, {"55.00": 40})
    ending.until("post_validation")
    running = own_site.announce(supervised=True, seconds=LONG)
    running.until("submission")
    running.post("S1", "complaints", {"bid": running.bid("S1", 41).json()["receipt"]["id"]})
    year = datetime.now(UTC).year + 1
    start = datetime(year, 6, 1, 10, tzinfo=UTC)
    start += timedelta(days=7 - start.weekday())
    real = own_site.announce(
        lot(f"FPB YR-{(year + 1) % 100}"), practice=False, supervised=True, starts_at=start, seconds=LONG
    )
    return ending, running, real


def picture(page, name):
    if folder := os.environ.get("SCREENSHOTS"):
        page.screenshot(path=f"{folder}/page-{name.replace(':', '-')}.png", full_page=True)


def check(page, name):
    picture(page, name)
    try:
        assert_accessible(page)
    except AssertionError as error:
        return [f"{name}: {error}"]
    return []


def every_page(site, new_page, auctions, locale="en-GB"):
    seen = set()
    _, running, real = auctions
    for who, run in ((None, real), ("S1", real), ("regulator", running), ("operator", running)):
        page = enter(new_page(locale=locale), site, who) if who else new_page(locale=locale)
        for name, pattern in all_routes():
            path = address(pattern, id=run.id, object_id=1)
            is_new = name not in seen or name in ("auction", "notice", "front-page")
            if name and path and is_new and not path.startswith(NOT_PAGES) and not name.endswith("panel"):
                answer = page.request.get(site.url + path, max_redirects=0)
                if answer.ok and answer.headers["content-type"].startswith("text/html"):
                    page.goto(site.url + path)
                    seen.add(name)
                    yield page, f"{who}-{name}"
    page.goto(f"{site.url}/no-such-page/")
    yield page, "not-found"
    assert len(seen) > 45


def test_every_page_is_accessible(own_site, new_page, auctions):
    found = [line for page, name in every_page(own_site, new_page, auctions) for line in check(page, name)]
    assert not found, "\n".join(found)


@pytest.mark.parametrize("language", ["pt", "es"])
def test_every_page_is_translated_and_still_fits_a_phone(own_site, new_page, auctions, language):
    found = []
    for page, name in every_page(own_site, new_page, auctions, language):
        picture(page, f"{language}-{name}")
        size = page.viewport_size
        page.set_viewport_size({"width": 360, "height": 740})
        picture(page, f"{language}-narrow-{name}")
        excess = page.evaluate("document.documentElement.scrollWidth") - 360
        page.set_viewport_size(size)
        if (words := english_on(page, language)) or excess > 0:
            found.append(f"{name}: {excess} px too wide, and in English: {words}")
    assert not found, "\n".join(found)


def test_the_control_room_and_its_dialogs_are_accessible(own_site, new_page, auctions):
    page, found = enter(new_page(), own_site, "operator"), []
    for run, link in zip(auctions, ("Confirm the validation", "Decide", "Enter a quantity"), strict=True):
        page.goto(f"{own_site.url}/auctions/{run.id}/")
        found += check(page, f"control-{link}")
        page.get_by_role("link", name=link, exact=True).click()
        expect(page.get_by_role("dialog")).to_be_visible()
        found += check(page, f"dialog-{link}")
    assert not found, "\n".join(found)
