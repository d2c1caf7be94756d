"""The room keeps what the site signs, warns when the site goes back on it, and never lets that stop a bid."""

import json

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browsing import enter, lot_card, lot_row, send_bid
from tests.support.site import ROOT, run_command
from tests.support.terms import YEAR, lot

OPEN_FOR_LONG = (0, 600, 0, 0, 0, 0)
FORBIDDEN = "IDBFactory.prototype.open = () => { throw new DOMException('No', 'SecurityError'); };"
FULL = "IDBObjectStore.prototype.put = () => { throw new DOMException('Full', 'QuotaExceededError'); };"


def saved_file(page, within=None):
    with page.expect_download() as download:
        (within or page.locator("#kept")).get_by_role("link", name="Save your evidence").click()
    return download.value.path()


def expect_kept(page, count):
    expect(page.locator("#kept")).to_contain_text(f"kept in this browser: {count}")


def test_the_room_keeps_everything_and_offers_one_file_that_verifies(site, new_page, tmp_path):
    run = site.announce(lot(sellers={"S1": 40, "S2": 40}), seconds=OPEN_FOR_LONG)
    run.until("submission")
    page = enter(new_page(), site, "S1", f"/auctions/{run.id}/")
    send_bid(lot_card(page, YEAR), 30, {"58.00": 10})
    expect_kept(page, 1)
    by_script = run.bid("S1", 0, {"58.50": 40}).json()["receipt"]
    expect_kept(page, 2)
    run.post("operator", "cancel", {"reason": "A sample"})
    expect_kept(page, 3)

    page.route("**/evidence/", lambda route: route.abort())  # so that only the browser's own store can give them
    page.reload()
    expect_kept(page, 3)
    file = saved_file(page)
    kept = json.loads(file.read_text())
    assert (kept["member"], kept["receipts"][1], kept["checkpoints"][0]["final"]) == ("S1", by_script, True)
    expect(page.locator("[data-warning]")).to_have_count(0)
    (tmp_path / "key.pem").write_text(kept["public_keys"])
    assert run_command("verify", "--receipt", file, "--public-key", tmp_path / "key.pem").returncode == 0

    page.goto(f"{site.url}/verify/")
    page.locator("#chooser").set_input_files(file)
    expect(page.locator("#outcome")).to_have_attribute("data-outcome", "sound")
    expect(page.locator("#lines")).to_contain_text("the keys of the site that this page came from")
    assert_accessible(page)

    page.context.clear_cookies()
    enter(page, site, "S2", f"/auctions/{run.id}/")
    expect_kept(page, 1)
    assert json.loads(saved_file(page).read_text())["receipts"] == []


def test_a_loser_gets_its_statement_without_asking(site, new_page):
    page = enter(new_page(), site, "S2")
    run = site.announce(seconds=(0, 2, 0, 0, 0, 0))
    page.goto(f"{site.url}/auctions/{run.id}/")
    expect_kept(page, 3)  # the checkpoints of the round and of the end, and the statement
    (statement,) = json.loads(saved_file(page).read_text())["statements"]
    assert [(line["bid"], line["awarded"]) for line in statement["lots"]] == [(None, 0)]


def test_it_warns_when_the_site_goes_back_on_what_it_signed(site, new_page):
    run = site.announce(seconds=OPEN_FOR_LONG)
    run.until("submission")
    receipt = run.bid("S1", 40).json()["receipt"]
    page = enter(new_page(), site, "S1", f"/auctions/{run.id}/")
    expect_kept(page, 1)
    honest = site.api("S1", "GET", f"auctions/{run.id}/evidence/").json()
    warning = page.locator("[data-warning=contradicted]")

    page.route("**/evidence/", lambda route: route.fulfill(json={**honest, "receipts": []}))
    page.reload()
    expect(warning).to_contain_text("contradicts something that it signed for you")
    assert json.loads(saved_file(page, warning).read_text())["receipts"] == [receipt]

    forged = {**receipt, "status": "rejected", "signature": "0" * 128}
    page.route("**/evidence/", lambda route: route.fulfill(json={**honest, "receipts": [receipt, forged]}))
    page.reload()
    expect(page.locator("[data-warning=false-signature]")).to_be_visible()
    expect(warning).to_be_visible()
    expect(page.locator("[data-warning=new-key]")).to_have_count(0)

    line = {"contract": YEAR, "status": "open", "bid": None, "opening_price": "60.00", "closing_price": "57.00"}
    statement = {"type": "statement", "member": "S1", "round": 1, "lots": [line], "signature": "1" * 128}
    page.route("**/evidence/", lambda route: route.fulfill(json={**honest, "statements": [statement]}))
    page.reload()
    expect(page.locator("[data-warning=passed-over]")).to_contain_text("round 1 of FPB YR-40 did not count")

    other_key = (ROOT / "tests/reports/examples/public-key.pem").read_text()
    page.unroute("**/evidence/")
    page.route("**/public-key.pem", lambda route: route.fulfill(body=other_key))
    page.goto(f"{site.url}/auctions/{site.announce(seconds=OPEN_FOR_LONG).id}/")
    expect(page.locator("[data-warning=new-key]")).to_contain_text("signing key has changed")


def test_full_or_forbidden_storage_stops_no_bid(site, new_page):
    run = site.announce(seconds=OPEN_FOR_LONG)
    run.until("submission")
    for member, fault in (("S1", FORBIDDEN), ("S2", FULL)):
        page = new_page()
        page.add_init_script(fault)
        enter(page, site, member, f"/auctions/{run.id}/")
        send_bid(lot_card(page, YEAR), 30, {"58.00": 10})
        expect(lot_row(page, YEAR)).to_have_attribute("data-state", "in")
        expect(page.locator("#kept")).to_contain_text("This browser cannot keep your evidence")
        assert len(json.loads(saved_file(page).read_text())["receipts"]) == 1
