"""The operator's guide, followed in the browser from an empty site to an announced auction with its quantities."""

from datetime import datetime

from playwright.sync_api import expect

from tests.support.browsing import act, set_up_auction
from tests.support.member_files import nine_sellers
from tests.support.signing_in import Person, accept_invitation, sign_in_fully

MONDAY, FRIDAY = (datetime.fromisoformat(f"2027-03-{day}T10:30:00+01:00") for day in (15, 19))
CONTRACTS = ("FPB Q3-27", "FPB Q4-27", "FPB YR-28")
TELEPHONE = "+351 210 000 000"


def open_the_console(site, page):
    """On a new site, as its first operator. Returns the server."""
    server, operator = site.web("serve"), Person("operator", "a sample pass phrase")
    words = ("createsuperuser", "--noinput", "--username", operator.username, "--email", "")
    made = site.command(*words, DJANGO_SUPERUSER_PASSWORD=operator.password)
    assert made.returncode == 0, made.stderr
    sign_in_fully(page, server.url, operator, "/admin/")
    return server


def walk_through(page, sellers_page, look):
    """Calls look with a name at each page worth looking at. Returns the seller S1, who has set a password."""
    expect(page.get_by_text("There is no member who could sell.")).to_be_visible()
    look("console")
    spreadsheet = {"name": "members.csv", "mimeType": "text/csv", "buffer": nine_sellers()}
    page.get_by_label("XLSX or CSV file").set_input_files(spreadsheet)
    page.get_by_role("button", name="Preview").click()
    expect(page.get_by_role("heading", name="Users (11)")).to_be_visible()
    look("preview")
    page.get_by_role("button", name="Import", exact=True).click()
    seller = accept_invitation(sellers_page, page.locator("#links tr", has_text="s1@").locator("code").inner_text())
    look("links")

    page.get_by_role("link", name="Open the settings").first.click()
    page.get_by_label("Site name").fill("Sample exchange")
    page.get_by_label("The desk's telephone").fill(TELEPHONE)
    page.get_by_label("The desk's e-mail").fill("desk@example.org")
    page.get_by_label("Trading fee").fill("0.0075")
    look("settings")
    page.get_by_role("button", name="Save the settings").click()

    demand = {contract: [("Buys", "CUR", 100)] for contract in CONTRACTS}
    set_up_auction(page, "Sample CUR auction", FRIDAY, demand, submission=600, closing_prices="57")
    look("draft")
    act(page, "Announce")

    page.get_by_role("link", name="Enter quantities").click()
    for number in range(1, 10):
        for index, contract in enumerate(CONTRACTS):
            page.get_by_label(f"S{number}, {contract}").fill(str(10 + 5 * ((number + index) % 5)))
    look("quantities")
    page.get_by_role("button", name="Enter and accept").click()
    expect(page.get_by_text("Nothing stands in the way")).to_be_visible()
    return seller
