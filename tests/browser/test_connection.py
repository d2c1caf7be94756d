import re
from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browsing import enter, lot_card, send_bid
from tests.support.terms import YEAR

LONG = (0, 600, 0, 0, 0, 0)
WHY = {"reason": "A sample reason"}


@pytest.mark.parametrize("minutes", [-5, 5])
def test_the_countdown_is_the_servers_when_the_bidders_clock_is_off(site, new_page, minutes):
    page = new_page()
    page.clock.set_system_time(datetime.now(UTC) + timedelta(minutes=minutes))
    enter(page, site, "S1")
    run = site.announce(seconds=(0, 280, 0, 0, 0, 0))
    deadline = datetime.fromisoformat(run.until("submission")["phase_ends_at"])
    page.goto(f"{site.url}/auctions/{run.id}/")
    send_bid(lot_card(page, YEAR), 40)
    expect(lot_card(page, YEAR).get_by_text("Your bid is in")).to_be_visible()
    shown = re.match(r"(\d\d):(\d\d)", page.locator("#countdown").inner_text())
    assert int(shown[1]) * 60 + int(shown[2]) == pytest.approx((deadline - datetime.now(UTC)).total_seconds(), abs=30)


def test_the_room_polls_where_websockets_are_blocked(site, new_page):
    page = new_page()
    page.route_web_socket("**/ws/**", lambda socket: None)  # a proxy that swallows them
    run = site.announce(seconds=LONG)
    enter(page, site, "S1", f"/auctions/{run.id}/")
    expect(page.locator("#connection")).to_have_text("Live, by polling")
    send_bid(lot_card(page, YEAR), 40)
    run.post("operator", "suspend", WHY)
    expect(page.locator("#countdown")).to_have_text("Suspended")
    expect(lot_card(page, YEAR).get_by_text("Your bid is in")).to_be_visible()


def test_the_room_says_when_it_is_cut_off_and_is_right_again_afterwards(new_site, new_page):
    web = new_site.web()
    run = new_site.announce(seconds=LONG)
    page = enter(new_page(), new_site, "S1", f"/auctions/{run.id}/")
    expect(page.locator("#connection")).to_have_text("Live")
    web.kill()
    expect(page.locator("#connection")).to_have_text("No connection")
    web.start()
    run.bid("S1", 33, {"58.00": 7})
    expect(lot_card(page, YEAR).locator(".standing")).to_contain_text("33 stay")
    expect(page.locator("#connection")).to_have_text("Live")
