"""A blind auction through a complaint, a correction and Reopen, to a dossier that verifies."""

from playwright.sync_api import expect

from tests.support.browsing import act, enter, expect_phase, lot_card, open_action, send_bid, send_bid_to_complain
from tests.support.site import run_command
from tests.support.terms import YEAR, lot


def test_the_operator_decides_without_the_bids_and_reopens_for_everyone(site, new_page, tmp_path):
    operator, seller = enter(new_page(), site, "operator"), enter(new_page(), site, "S1")
    terms = lot(sellers={"S1": 4, "S2": 40}, closing_prices=[])  # so that round 1 waits until the pages are open
    run = site.announce(terms, seconds=(0, 30, 0, 0, 0, 0), supervised=True, blind_validation=True)
    for page in (seller, operator):
        page.goto(f"{site.url}/auctions/{run.id}/")
    assert run.post("operator", "closing-prices", {"round": 1, "prices": {YEAR: "57.00"}}).status_code == 200
    run.until("submission")
    assert run.bid("S2", 0, {"58.37": 40}).status_code == 201
    card = lot_card(seller, YEAR)
    send_bid_to_complain(card, stay=40)
    run.until("post_validation")

    card.get_by_role("button", name="Complain", exact=True).click()
    expect(operator.get_by_text("An open complaint holds the round.")).to_be_visible()
    expect(operator.locator("#grid [data-seller=S2] [data-state=in]")).to_contain_text("sealed")
    expect(operator.get_by_text("58.37")).to_have_count(0)

    dialog = open_action(operator, "Correct a quantity")
    dialog.get_by_label("Member").select_option("S1")
    dialog.get_by_label("Right quantity").fill("40")
    dialog.get_by_label("Reason").fill("We left out a zero")
    dialog.get_by_role("button", name="Correct").click()
    expect(dialog).to_be_hidden()
    act(operator, "Decide", "Record the decision", {"Reason": "Our mistake"}, choose="Uphold")
    act(operator, "Reopen submission", "Reopen", {"Seconds to bid": "60", "Reason": "A seller lost time"})

    expect_phase(seller, "Submission")
    expect(seller.get_by_text("A seller lost time").first).to_be_visible()
    send_bid(card, stay=30, exits={"59.00": 10})
    run.until("post_validation", timeout=120)
    expect(operator.get_by_text("58.37")).to_have_count(0)
    act(operator, "Confirm the validation")
    act(operator, "Confirm the final result")
    run.until("finished")
    assert [(run.lot(who)["price"], run.lot(who)["awarded"]) for who in ("S1", "S2")] == [("58.37", 30), ("58.37", 20)]

    dossier = tmp_path / "report.zip"
    dossier.write_bytes(site.api("regulator", "GET", f"auctions/{run.id}/report.zip").content)
    verified = run_command("verify", dossier)
    assert verified.returncode == 0, verified.stdout
