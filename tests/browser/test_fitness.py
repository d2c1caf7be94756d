"""The site's fitness in the control room, before a start."""

import os
from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browsing import enter


def test_the_control_room_shows_what_doctor_finds_until_the_auction_is_past_starting(new_site, new_page):
    new_site.web()
    if "REDIS_URL" in new_site.variables:
        new_site.worker()
    (new_site.data / "secret-key").chmod(0o644)
    run = new_site.announce(starts_at=datetime.now(UTC) + timedelta(hours=1))
    page = enter(new_page(), new_site, "operator")
    page.goto(f"{new_site.url}/auctions/{run.id}/")
    piece = page.locator("#fitness")
    expect(piece).to_contain_text("Not fit to hold an auction", timeout=60_000)
    expect(piece.get_by_role("listitem").first).to_be_visible()
    expect(piece.locator("code", has_text="chmod 600")).to_be_visible()
    assert_accessible(page)
    for width in (1366, 360):
        page.set_viewport_size({"width": width, "height": 900})
        assert page.evaluate("document.documentElement.scrollWidth") <= width
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/fitness-{width}.png", full_page=True)

    assert run.post("operator", "cancel", {"reason": "A sample"}).ok
    expect(piece).to_have_count(0, timeout=60_000)
