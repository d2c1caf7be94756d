import sqlite3
from contextlib import closing

from playwright.sync_api import expect

from tests.support.browsing import enter, lot_card, send_bid
from tests.support.site import Site
from tests.support.terms import YEAR


def test_after_a_suspension_the_room_hands_in_a_receipt_that_the_database_has_lost(tmp_path, new_page):
    with Site(tmp_path) as site:
        site.web()
        run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
        run.until("submission")
        page = enter(new_page(), site, "S1", f"/auctions/{run.id}/")
        with closing(sqlite3.connect(site.data / "database.sqlite3")) as live, closing(sqlite3.connect("")) as earlier:
            live.backup(earlier)
            send_bid(lot_card(page, YEAR), 40)
            expect(lot_card(page, YEAR).get_by_text("Your bid is in")).to_be_visible()
            lost = run.lot("S1")["bid_details"]["id"]
            earlier.backup(live)
        run.post("operator", "suspend", {"reason": "The database went back"})
        told = f"S1 holds a signed receipt, {lost}, that the journal lacks."
        expect(page.get_by_text(told).first).to_be_visible()
        assert any(told in message["headline"] for message in run.view("operator")["messages"])
