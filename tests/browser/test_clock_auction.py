from datetime import UTC, datetime
from zoneinfo import ZoneInfo

from playwright.sync_api import expect

from tests.support.browsing import (
    EVERYONE,
    act,
    choose_lot,
    enter,
    expect_phase,
    key_figure,
    lot_card,
    lot_row,
    send_bid,
    set_up_auction,
    type_bid,
)
from tests.support.terms import QUARTER, YEAR, lot


def forbid_reloading(*pages):
    loads = []
    for page in pages:
        page.on("load", loads.append)
    return loads


def test_two_sellers_and_an_operator_run_a_supervised_two_lot_clock_auction(site, new_page):
    operator, first, second = (enter(new_page(), site, who) for who in ("operator", "S1", "S2"))
    lines = [("Buys", "CUR", 50), ("Sells", "S1", 40), ("Sells", "S2", 40)]
    now = datetime.now(UTC).astimezone(ZoneInfo("Europe/Madrid"))
    set_up_auction(operator, "Two lots", now, {YEAR: lines, QUARTER: lines}, submission=30, practice=True)
    act(operator, "Announce")
    expect(operator.get_by_text("Round 1 waits for its closing prices")).to_be_visible()
    for seller in (first, second):
        seller.reload()
        seller.get_by_role("link", name="Two lots").click()
        expect(seller.get_by_text("waits for the operator to enter its closing prices")).to_be_visible()
        expect(seller.locator("#connection")).to_have_text("Live")
    loads = forbid_reloading(operator, first, second)
    expect(operator.locator("#grid").get_by_text("Connected", exact=True)).to_have_count(2)
    act(operator, "Enter closing prices", "Enter", {YEAR: "57", QUARTER: "57,00"})

    year = lot_card(first, YEAR)
    expect_phase(first, "Submission", round=1)
    expect(year.get_by_text("No bid yet")).to_be_visible()
    send_bid(year, 40)
    type_bid(year, 0, {"61": 40})
    year.get_by_role("button", name="Review bid").click()
    expect(year.get_by_label("Exit 1 price")).to_have_accessible_description(
        "61.00 is above the opening price of 60.00. (Circular 01/2019 §43c)"
    )
    expect(year.locator(".standing")).to_contain_text("40 stay at 57.00")
    send_bid(year, 10, {"58,5": 30})  # replaces it
    expect(year.locator(".standing")).to_contain_text("10 stay at 57.00 · 30 exit at 58.50")
    send_bid(choose_lot(first, QUARTER), 40)
    send_bid(choose_lot(second, YEAR), 21, {"58.50": 19})
    send_bid(choose_lot(second, QUARTER), 40)
    expect(operator.get_by_role("columnheader", name=YEAR)).to_contain_text("2/2")
    expect(operator.locator("#panel")).not_to_contain_text("58.50")

    act(operator, "Confirm the validation")
    expect(choose_lot(first, YEAR).get_by_text("Provisional result", exact=True)).to_be_visible()
    expect(lot_row(first, QUARTER).locator("[data-column=excess]")).to_have_text("50-75 %")
    act(operator, "Enter closing prices", "Enter", {QUARTER: "54"})
    act(operator, "Confirm the final result")

    expect_phase(first, "Submission", round=2)
    expect(lot_card(second, QUARTER).get_by_text("If you do nothing, all 40 exit at 57.00")).to_be_visible()
    send_bid(choose_lot(first, QUARTER), 35, {"55": 5})  # and the second seller stays silent
    act(operator, "Confirm the validation")
    act(operator, "Confirm the final result")

    # 31 stay in the year. Claims of 30 and 19 share the other 19 as 11 and 7, and the smaller gets the last one.
    results = {(first, YEAR): ("58.50", "21"), (second, YEAR): ("58.50", "29")}
    results |= {(first, QUARTER): ("57.00", "40"), (second, QUARTER): ("57.00", "10")}
    for (seller, contract), (price, award) in results.items():
        card = choose_lot(seller, contract)
        expect(card.get_by_text("Final result")).to_be_visible()
        expect(key_figure(card, "Price, €/MWh")).to_have_text(price)
        expect(key_figure(card, "Contracts you sell")).to_have_text(award)
    expect(lot_card(operator, YEAR).get_by_role("row", name="S2 Sells 21 19 7 + 1 29")).to_be_visible()
    expect(operator.locator("#countdown")).to_have_text("Finished")
    assert loads == []


def test_a_single_round_with_a_buyer_and_the_regulator(site, new_page):
    pages = {who: enter(new_page(), site, who) for who in ("S1", "CUR", "regulator", "operator")}
    terms = lot(demand={"CUR": 50, "R1": 20})
    run = site.announce(terms, model="single_round", supervised=True, seconds=(0, 20, 0, 0, 0, 0))
    run.until("submission")
    run.bid("S2", 0, {"50.00": 20, "55.00": 20})
    seller = pages["S1"]
    seller.goto(f"{site.url}/auctions/{run.id}/")
    card = lot_card(seller, YEAR)
    send_bid(card, exits={"45": 10, "46": 10, "47": 10, "0": 10})
    expect(card.get_by_text("Nothing can be offered at 0.00")).to_be_visible()
    for who in ("CUR", "regulator", "operator"):
        pages[who].goto(f"{site.url}/auctions/{run.id}/")
    loads = forbid_reloading(*pages.values())
    expect(pages["CUR"].get_by_role("button", name="Review bid")).to_have_count(0)
    expect(pages["regulator"].get_by_role("link", name="Suspend")).to_have_count(0)

    expect_phase(seller, "Post-validation")
    expect(card.get_by_label("Exit 1 price")).not_to_be_editable()
    act(pages["operator"], "Confirm the validation")
    act(pages["regulator"], "Validate")
    act(pages["operator"], "Confirm the final result")
    expect(card.get_by_text("Final result")).to_be_visible()
    expect(key_figure(card, "Price, €/MWh")).to_have_text("55.00")
    expect(key_figure(card, "Contracts you sell")).to_have_text("30")
    expect(key_figure(lot_card(pages["CUR"], YEAR), "Contracts you buy")).to_have_text("50")
    assert loads == []


def test_a_push_leaves_typing_and_focus_alone(site, new_page):
    run = site.announce(seconds=(0, 600, 0, 0, 0, 0))
    page = enter(new_page(), site, "S1", f"/auctions/{run.id}/")
    card = lot_card(page, YEAR)
    type_bid(card, 30)
    card.get_by_label("Exit 1 price").press_sequentially("58,")
    run.post("operator", "extend", {"reason": "<b>More</b> time", "seconds": 60})
    expect(page.locator("#notices")).to_contain_text("<b>More</b> time")
    page.keyboard.type("25")
    expect(card.get_by_label("Exit 1 price")).to_have_value("58,25")


def test_a_newcomer_starts_the_demos_practice_auction(site, new_page):
    page = enter(new_page(), site, "S1")
    page.get_by_role("link", name="Demo", exact=True).click()
    page.get_by_role("button", name="Start", exact=True).click()
    expect_phase(page, "Submission", round=1)
    regulator = enter(new_page(), site, "regulator", page.url.removeprefix(site.url))
    expect(regulator.locator("#grid [data-state=in]")).to_have_count(10)  # five robots in two lots


def test_the_operator_holds_a_rehearsal_for_everyone(site, new_page):
    operator = enter(new_page(), site, "operator")
    lines = [("Buys", "CUR", 50), ("Sells", EVERYONE, None)]
    set_up_auction(operator, "For all", datetime.now(UTC), {YEAR: lines}, submission=600, practice=True)
    act(operator, "Announce")
    expect(operator.locator("#grid").get_by_role("rowheader")).to_have_count(11)  # R1, R2 and S1 to S9
    seller = enter(new_page(), site, "S9")
    seller.get_by_role("link", name="For all").click()
    expect(seller.locator("#status-bar").get_by_text("Practice", exact=True)).to_be_visible()
    expect(lot_row(seller, YEAR).locator("[data-column=held]")).to_have_text("50")
