"""The operator's and the regulator's desks, on a laptop."""

import re

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browsing import act, click_when_loaded, enter, expect_phase, open_action
from tests.support.site import run_command
from tests.support.terms import QUARTER, YEAR, lot

LAPTOP = {"width": 1366, "height": 768}
LOTS = (YEAR, QUARTER, "FPB Q2-40")
COUNT_TONES = """
    window.tones = 0;
    const start = OscillatorNode.prototype.start;
    OscillatorNode.prototype.start = function (when) { window.tones += 1; start.call(this, when); };
"""


def test_an_urgent_message_a_backup_bid_and_the_regulators_price(site, new_page, tmp_path):
    operator, regulator = (enter(new_page(viewport=LAPTOP), site, who) for who in ("operator", "regulator"))
    seller = enter(new_page(), site, "S1")
    operator.add_init_script(COUNT_TONES)
    sellers = {f"S{number}": 10 for number in range(1, 10)}
    lots = [lot(contract, sellers=sellers, closing_prices=[]) for contract in LOTS]
    run = site.announce(*lots, seconds=(0, 3600, 0, 0, 0, 0), supervised=True, backup_bids=True)
    seller.goto(f"{site.url}/auctions/{run.id}/backup-codes/")
    seller.get_by_role("button", name="Make new codes").click()
    code = seller.get_by_text(re.compile(r"^\w{4}(-\w{4}){3}$")).first.inner_text()
    for page in (operator, regulator, seller):
        page.goto(f"{site.url}/auctions/{run.id}/")
    operator.evaluate("window.sameLoad = true")

    act(regulator, "Send closing prices", "Send to the operator", dict.fromkeys(LOTS, "57.00"))
    click_when_loaded(operator.get_by_role("button", name="Enter the regulator's prices"))
    expect_phase(operator, "Submission", 1)
    open_action(operator, "Suspend").get_by_role("button", name="A technical fault is being looked into.").click()
    expect(seller.get_by_text("A technical fault is being looked into.").first).to_be_visible()
    act(operator, "Resume", fill={"Reason": "It is mended"})
    for member in list(sellers)[1:]:
        for contract in LOTS:
            assert run.bid(member, 0, {"58.37": 10}, contract=contract).status_code == 201

    act(seller, "Write to the operator", "Send", {"Message": "We cannot submit"})
    expect(operator).to_have_title(re.compile("Needs you"))
    assert operator.evaluate("window.tones") > 0
    rows = operator.locator("#grid tbody tr")
    expect(operator.locator("#grid [data-state=in]")).to_have_count(24)
    expect(rows.first).to_have_attribute("data-seller", "S1")
    for shown in (operator.get_by_text("We cannot submit").first, rows.last.locator("td").last):
        expect(shown).to_be_in_viewport(ratio=1)
    assert operator.evaluate("scrollY") == 0
    assert_accessible(operator)

    dialog = open_action(operator, "Backup bid", within=rows.first)
    dialog.get_by_label("one-time code").fill(code)
    dialog.get_by_label(f"{YEAR}: contracts that stay").fill("10")
    dialog.get_by_role("button", name="Enter the bid").click()
    expect(seller.get_by_text("This is a backup bid, which operator entered from your call.")).to_be_visible()
    operator.get_by_role("button", name="Dealt with").click()
    expect(operator).not_to_have_title(re.compile("Needs you"))
    assert operator.evaluate("window.sameLoad")

    assert run.lot("S1")["bid"] == {"closing_quantity": 10, "exits": []}
    open_action(regulator, "Market monitor")
    expect(regulator.get_by_text("No round has been processed yet.")).to_be_visible()
    assert run.post("operator", "cancel", {"reason": "The sample is over"}).status_code == 200
    dossier = tmp_path / "report.zip"
    dossier.write_bytes(site.api("regulator", "GET", f"auctions/{run.id}/report.zip").content)
    verified = run_command("verify", dossier)
    assert verified.returncode == 0, verified.stdout
