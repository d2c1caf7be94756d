"""Call, block and volume auctions in the browser, on a site whose clock the test puts forward."""

import os

import pytest
from playwright.sync_api import expect

from tests.call.support import CONTRACT, TERMS, monday
from tests.support.accessibility import assert_accessible
from tests.support.browsing import act, enter, expect_phase, key_figure
from tests.support.site import Site

# A leap of the clock would count as an outage, unless another web process was up throughout.
SECOND_PROCESS = (
    "from auction_platform.live.models import Uptime; end = '2027-03-15T18:00+01:00'; Uptime.objects.create("
    "process='second', started_at='2027-03-15T08:00+01:00', beat_at=end, drained_to=end, stopped=True, present={})"
)


@pytest.fixture
def monday_site(tmp_path):
    with Site(tmp_path, clock_at=monday("10:00")) as site:
        site.web()
        done = site.command("shell", "-c", SECOND_PROCESS)
        assert done.returncode == 0, done.stderr
        yield site


def look_at(page, name):
    assert_accessible(page)
    if folder := os.environ.get("SCREENSHOTS"):
        for width in (360, 1360):
            page.set_viewport_size({"width": width, "height": 900})
            page.screenshot(path=f"{folder}/{name}-{width}.png", full_page=True)


def fill(page, fields):
    for label, text in fields.items():
        page.get_by_label(label, exact=True).fill(text)


def send_order(page, quantity, price=None, side=None, acknowledging=()):
    expect(page.locator("#ticket-title")).not_to_be_empty()  # the script writes it, and the form needs the script
    if side:
        page.get_by_role("radio", name=side).check()
    fill(page, {"Contracts": str(quantity), **({"Limit price, €/MWh": price} if price else {})})
    page.get_by_role("button", name="Review order").click()
    expect(page.locator("#review").get_by_role("checkbox")).to_have_count(len(acknowledging))
    for words in acknowledging:
        page.get_by_role("button", name="Send order").click()
        expect(page.get_by_role("checkbox", name=words)).to_be_focused()  # and nothing is sent
        page.get_by_role("checkbox", name=words).check()
    if len(acknowledging) > 1:
        look_at(page, "acknowledgements")
    page.get_by_role("button", name="Send order").click()
    expect(page.locator("#review")).to_be_hidden()
    return page.locator("#answer")


def rows(page, table):
    return page.get_by_role("group", name=table, exact=True).locator("tbody tr")


def test_a_block_auction_runs_from_request_to_trades(monday_site, new_page):
    site = monday_site
    site.api("operator", "POST", f"market-prices/{CONTRACT}/", {"reference_price": "50.00", "best_bid": "49.80"})
    buyer = enter(new_page(), site, "R1", "/blocks-and-deals/")
    buyer.get_by_role("link", name="Request a block auction").click()
    buyer.get_by_role("radio", name="Buy").check()
    fill(
        buyer, {"Product": "fpb yr-28", "Contracts": "20", "Price, €/MWh": "50,50", "Wanted start": "2027-03-15T10:20"}
    )
    buyer.get_by_role("button", name="Send").click()
    expect(buyer.locator("#checks li").first).to_contain_text("Not met The quantity must be at least 25 contracts.")
    expect(buyer.locator("#checks li").nth(1)).to_contain_text("Met The price must be above 49.80, the best bid.")

    operator = enter(new_page(), site, "operator", "/blocks-and-deals/")
    operator.get_by_role("link", name=CONTRACT).click()
    look_at(operator, "request")
    fill(operator, {"Reason for waiving quantity or price (§20)": "A thin market", "Maximum price": "55"})
    operator.get_by_role("button", name="Approve and announce").click()
    expect(rows(operator, "Orders")).to_contain_text(["R1"])

    seller = enter(new_page(), site, "S1")
    seller.get_by_role("link", name=CONTRACT, exact=True).click()
    expect(seller.get_by_text("to buy 20 contracts at up to 50.50")).to_be_visible()
    expect(seller.get_by_role("button", name="Review order")).to_be_disabled()
    site.travel(monday("10:20"))
    expect_phase(seller, "Call")
    too_high = send_order(seller, 15, "55,01", "Sell", ["I mean 55.01 €/MWh"])
    expect(too_high).to_contain_text("The price must be at most 55.00.")
    expect(send_order(seller, 15, "50,20", "Sell")).to_contain_text("Accepted")
    expect(key_figure(seller.locator("main"), "Indicative volume")).to_have_text("15")
    seller.get_by_role("button", name="Change").click()
    expect(send_order(seller, 20)).to_contain_text("Accepted")
    expect(send_order(seller, 5, "50.70", "Sell")).to_contain_text("Accepted")
    expect(rows(seller, "Depth")).to_have_count(3)
    look_at(seller, "room")
    rows(seller, "Your orders").last.get_by_role("button", name="Withdraw").click()
    seller.get_by_role("button", name="Withdraw the order").click()
    expect(rows(operator, "Depth")).to_have_count(2)

    site.travel(monday("10:40"))
    expect(key_figure(seller.locator("main"), "Provisional price")).to_have_text("50.20")
    act(operator, "Validate")
    expect(rows(operator, "Trades")).to_have_text(
        [f"{CONTRACT} R1-SAMPLE Buy 20 50.20", f"{CONTRACT} S1-SAMPLE Sell 20 50.20"], use_inner_text=True
    )
    expect(key_figure(seller.locator("main"), "Price, €/MWh")).to_have_text("50.20")
    expect(seller.get_by_text("Drawn end: 10:25:")).to_be_visible()
    look_at(operator, "control")
    public = new_page()
    public.goto(seller.url)
    expect(key_figure(public.locator("main"), "Contracts traded")).to_have_text("20")
    public.get_by_role("link", name="Calendar · Continuous trading").click()
    look_at(public, "calendar")


def test_a_volume_auction_runs_from_a_bilateral_deal_to_trades(monday_site, new_page):
    site = monday_site
    buyer, operator = enter(new_page(), site, "R2"), enter(new_page(), site, "operator", "/bilateral-deals/new/")
    fill(operator, {"Contract": CONTRACT, "Contracts": "10", "Price, €/MWh": "50.25"})
    operator.get_by_label("Buyer").select_option("R1-SAMPLE")
    operator.get_by_label("Seller").select_option("S1-SAMPLE")
    operator.get_by_role("button", name="Save").click()
    operator.get_by_role("radio", name="Start a volume auction").check()
    operator.get_by_role("button", name="Decide").click()
    expect_phase(operator, "Call")
    auction = operator.url.split("/")[-2]
    offer = {"side": "sell", "quantity": 4, "price": "50.25"}
    assert site.api("S2", "POST", f"auctions/{auction}/orders/", offer).status_code == 201
    buyer.locator(f"a[href='/auctions/{auction}/']").click()  # on the front page, which was open all along
    expect(send_order(buyer, 6, side="Buy")).to_contain_text("Accepted: Buy 6 at up to 50.25")

    site.travel(monday("10:30"))
    act(operator, "Validate")
    expect(rows(operator, "Trades").locator("td:nth-child(4)")).to_have_text(["10", "4", "10", "4"])
    expect(rows(buyer, "Your orders").locator("td").last).to_have_text("4")
    for name, address in (("submissions", "/blocks-and-deals/"), ("set-up", "/admin/call/callauction/add/")):
        operator.goto(site.url + address)
        look_at(operator, name)


def test_an_unusual_order_is_sent_only_once_it_is_acknowledged(site, new_page):
    auction = site.api("operator", "POST", "auctions/", {**TERMS, "practice": True, "call_seconds": 600}).json()["id"]
    site.api("operator", "POST", f"auctions/{auction}/announce/")
    seller = enter(new_page(), site, "S1", f"/auctions/{auction}/")
    expect_phase(seller, "Call")
    expect(send_order(seller, 250, "45,00", "Sell")).to_contain_text("Accepted")
    unusual = ["far from the reference price of 50.00", "I mean 5,787 contracts"]
    expect(send_order(seller, 5787, "-500", "Sell", unusual)).to_contain_text("Accepted")
    expect(seller.get_by_role("list", name="Receipts")).to_contain_text("is an unusual size")
    expect(rows(seller, "Your orders")).to_have_count(2)


def test_a_practice_call_has_robots_in_its_book(site, new_page):
    page = enter(new_page(), site, "S7")
    page.get_by_role("button", name="New call auction").click()
    page.get_by_role("button", name="Start").click()
    expect(rows(page, "Depth").nth(3)).to_be_visible()
    expect(send_order(page, 5, "61", "Buy")).to_contain_text("Accepted")
    look_at(page, "practice")


def test_a_call_that_missed_its_time_gets_a_new_start_and_later_resumes_as_announced(monday_site, new_page):
    site = monday_site
    site.api("operator", "POST", f"market-prices/{CONTRACT}/", {"reference_price": "48.00"})
    terms = {
        **TERMS,
        "starts_at": monday("10:10").isoformat(),
        "call_seconds": 900,
        "reference_reason": "A stale quote",
    }
    auction = site.api("operator", "POST", "auctions/", terms).json()["id"]
    site.api("operator", "POST", f"auctions/{auction}/announce/")
    site.travel(monday("10:16"))
    operator, seller = (enter(new_page(), site, who, f"/auctions/{auction}/") for who in ("operator", "S1"))
    expect(operator.get_by_text("The call has missed its time.")).to_be_visible()
    expect(seller.get_by_text("takes the place of the market's, 48.00")).to_contain_text("A stale quote")
    look_at(operator, "missed")
    act(operator, "Set a new start", "Tell the members", {"Starts at": "2027-03-15T10:25", "Reason": "An outage"})
    expect(seller.locator("#notices")).to_contain_text("The auction now starts at 15 Mar 2027, 10:25 CET.")
    expect(seller.locator("#starts-at")).to_contain_text("10:25")
    expect(seller.locator("#announced-end")).to_contain_text("10:40")
    site.travel(monday("10:25"))
    expect_phase(seller, "Call")
    act(operator, "Suspend", fill={"Reason": "A fault"})
    act(operator, "Resume", fill={"Resume at": "2027-03-15T10:35", "Reason": "Mended"})
    expect(seller.locator("#status-bar")).to_contain_text("until it resumes")
    look_at(seller, "resuming")
    site.travel(monday("10:35"))
    expect(seller.get_by_role("button", name="Review order")).to_be_enabled()
