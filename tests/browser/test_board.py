"""The board: six lots on a laptop, played by keyboard."""

import os
import re

import pytest
from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.board import before_round_two, hold_open, plan, six_lots
from tests.support.browsing import enter, lot_card, lot_row, the_review
from tests.support.desk import (
    HOUR,
    SETTLING_SECONDS,
    announce,
    button,
    expect_phase_named,
    expect_state,
    held_requests,
    leap,
    press_to_see,
    stay_in,
)
from tests.support.english import english_on
from tests.support.terms import QUARTER, YEAR, lot

leaping_site, room = desk.leaping_site, desk.room  # fixtures
LAPTOP, PHONE = {"width": 1366, "height": 768}, {"width": 360, "height": 740}
CONTRACTS = [terms["contract"] for terms in six_lots()]
COUNT_KEYS = "window.keys = 0; addEventListener('keydown', () => (keys += 1), true);"
# Of what shows: the hidden plan gets its fields whenever the plans have loaded.
PLACES = """() => [...document.querySelectorAll('[data-lot], [type=text], [data-do=keep-all], [data-do^=review]')]
  .filter((element) => element.checkVisibility())
  .map((element) => element.getBoundingClientRect()).map(({ x, y, width, height }) => [x, y, width, height])"""


def scrolls(page, selector):
    return page.locator(selector).evaluate(
        "box => box.scrollHeight > box.clientHeight || box.scrollWidth > box.clientWidth"
    )


def test_three_rounds_of_six_lots_by_keyboard_in_few_keys(leaping_site, new_page):
    run = announce(leaping_site, *six_lots(), seconds=(HOUR, 15, 0, 0, 0, 0), allows_plans=True)
    for contract in CONTRACTS:
        plan(run, "S2", contract, {"40.00": 40})
    page = new_page(viewport=LAPTOP)
    page.add_init_script(COUNT_KEYS)
    enter(page, leaping_site, "S1", f"/auctions/{run.id}/")
    keep_all = ["k", "Enter"]
    # Keep all, go back, and in the second lot let 30 stay and 10 exit at 52.50.
    keep_all_but_one = ["k", "Escape", "ArrowDown", *"30", "ArrowRight", *"52,5", "Tab", *"10", "Enter", "Enter"]
    counted = []
    for number, keys in enumerate([keep_all, keep_all_but_one, keep_all], start=1):
        run.until("initial_information", number)
        leap(run, seconds_short=SETTLING_SECONDS)
        expect_phase_named(page, "submission")
        for key in keys:
            page.keyboard.press(key)
        expect(page.locator("#board [data-state=in]")).to_have_count(6)
        counted.append(page.evaluate("keys") - sum(counted))
        assert len({lot["bid_details"]["arrived_at"] for lot in run.view("S1")["lots"]}) == 1
        assert not scrolls(page, "html")
        assert not scrolls(page, "#board .lots")
        expect(page.locator("#round")).to_have_text(f"Round {number + 1}")
    assert counted == [2, 15, 2]
    kept = [[played["closing_quantity"] for played in lot["history"]] for lot in run.view("S1")["lots"]]
    assert kept == [[40, 40, 40], [40, 30, 30], *[[40, 40, 40]] * 4]
    page.keyboard.press("Escape")
    press_to_see(page, "r")
    expect(lot_card(page, CONTRACTS[1]).locator(".rounds tbody tr")).to_contain_text(["48.00", "51.00", "54.00"])


def test_neither_a_held_key_nor_a_double_click_skips_the_review_of_keep_all(room):
    run, page, _ = room(lot(), lot(QUARTER), browser={"viewport": LAPTOP})
    sent, send = [], button(page, "Send 2 bids")
    page.on("request", lambda request: "/bids/" in request.url and sent.append(request.url))
    stay_in(page, YEAR).fill("25")
    for key in ("k", "Enter", "Space"):
        button(page, "Keep all").focus()
        for _ in range(3):
            page.keyboard.down(key)
        page.keyboard.up(key)
        expect(send).to_be_focused()
        expect(the_review(page)).to_contain_text("It takes the place of what you typed")
        page.keyboard.press("Escape")
        expect(stay_in(page, YEAR)).to_have_value("25")
    button(page, "Keep all").dblclick()
    # Even if Send came to lie under the pointer.
    send.dispatch_event("click", {"detail": 2})
    expect(send).to_be_visible()
    assert sent == []
    send.click()
    expect(page.locator("#board [data-state=in]")).to_have_count(2)
    assert [lot["bid"] for lot in run.view("S1")["lots"]] == [{"closing_quantity": 40, "exits": []}] * 2
    # 40 contracts at 57.00, for the 8,784 hours of the year and the 2,183 of its first quarter.
    expect(page.locator("#board td[data-column=most]")).to_have_text(["20.03 M€", "4.98 M€"])
    expect(page.locator("#total")).to_have_text("25.00 M€")
    page.keyboard.press("k")
    expect(page.get_by_text("You already keep all in every lot.")).to_be_visible()


def test_more_lots_scroll_inside_the_board_and_letters_can_be_switched_off(room):
    _, page, _ = room(*(lot(f"FPB YR-{year}") for year in range(40, 52)), browser={"viewport": LAPTOP})
    expect(stay_in(page, YEAR)).to_be_focused()
    for _ in range(11):
        page.keyboard.press("ArrowDown")
    expect(stay_in(page, "FPB YR-51")).to_be_in_viewport(ratio=1)
    expect(button(page, "Keep all")).to_be_in_viewport(ratio=1)
    assert (scrolls(page, "#board .lots"), scrolls(page, "html")) == (True, False)
    page.keyboard.press("ArrowRight")
    page.keyboard.type("58 euros")  # its r is no key
    expect(page.locator(":focus")).to_have_value("58 euros")
    page.get_by_label("Letter keys").uncheck()
    page.keyboard.press("k")
    expect(the_review(page)).to_be_hidden()


def test_the_last_seconds_move_nothing_and_no_push_takes_the_focus(room):
    run, page, card = room(lot(), lot(QUARTER), seconds=(HOUR, 14, HOUR, 0, 0, 0), browser={"viewport": LAPTOP})
    field = card.get_by_label("Exit 1 price")
    field.focus()
    places = page.evaluate(PLACES)
    leap(run, seconds_short=SETTLING_SECONDS)
    expect(field).to_be_editable()
    page.keyboard.type("58,")
    run.bid("S1", 35, {"59.00": 5})
    run.bid("S1", 41, contract=QUARTER)
    page.evaluate("async () => (await import('/static/js/warnings.js')).warn('sample', 'A sample warning')")
    expect_state(page, QUARTER, "rejected")
    expect(page.locator("#countdown")).to_have_class("urgent")
    expect(page.get_by_text("A sample warning")).to_be_in_viewport()
    assert page.evaluate(PLACES) == places
    expect_phase_named(page, "post_validation")
    assert page.evaluate(PLACES) == places
    expect(field).to_be_focused()
    expect(field).to_have_value("58,")
    expect(page.get_by_role("dialog")).to_have_count(0)


@pytest.fixture(scope="module")
def every_state(leaping_site):
    """Round 2, about to open. S1 is out of the seventh lot, and the eighth has ended."""
    out, ended = "FPB M May-40", "FPB M Jun-40"
    lots = [*six_lots(), lot(out, sellers={"S1": 40, "S2": 40, "S3": 40}), lot(ended)]
    curves = {("S1", out): {"59.00": 40}, ("S1", ended): {"58.20": 40}}
    run = before_round_two(leaping_site, lots, curves, name="Sample auction")
    for contract in CONTRACTS[1:]:
        plan(run, "S1", contract, {})
    return run


def look_at(page, name, language):
    """Nothing is left in English or cut short, on a laptop and on a phone."""
    is_cut = (
        "all => all.filter((box) => box.scrollWidth > box.clientWidth + 1 || box.scrollHeight > box.clientHeight + 2)"
    )
    for size in (PHONE, LAPTOP):
        page.set_viewport_size(size)
        if folder := os.environ.get("SCREENSHOTS"):
            page.screenshot(path=f"{folder}/{name}-{language}-{size['width']}.png", full_page=True)
        assert page.evaluate("document.documentElement.scrollWidth") <= size["width"]
        assert page.locator("#board td, .state > div").evaluate_all(f"{is_cut}.map((box) => box.textContent)") == []
    if language == "en":
        assert_accessible(page)
    else:
        assert english_on(page, language) <= {"apr", "may", "jun"}  # in the contracts' codes


def test_every_state_has_its_own_words_and_shape_in_each_language(every_state, new_page):
    run, pages = every_state, {}
    for language in ("en", "pt", "es"):
        page = pages[language] = enter(
            new_page(locale=language, viewport=LAPTOP), run.site, "S1", f"/auctions/{run.id}/"
        )
        expect_state(page, CONTRACTS[0], "plan")
        look_at(page, "before-submission", language)
    expect_state(pages["en"], CONTRACTS[0], "plan", "40 stay at 65.00")
    expect_state(pages["en"], CONTRACTS[1], "none", "If silent, 40 exit at 54.00.")
    expect_state(pages["en"], "FPB M Jun-40", "ended", "You sell 10 at 58.20.")
    plan_shape = lot_row(pages["en"], CONTRACTS[0]).locator(".sign").inner_html()

    hold_open(run)
    for stay in (40, 41):
        run.bid("S1", stay, contract=CONTRACTS[1], round=2)
    for language, page in pages.items():
        held_requests(page, "**/bids/")
        stay_in(page, CONTRACTS[3]).fill("30")
        page.keyboard.press("Enter")
        page.keyboard.press("Enter")
        stay_in(page, CONTRACTS[2]).fill("25")
        rows = page.locator("#board tbody tr")
        expect_state(page, CONTRACTS[1], "rejected")
        kinds = rows.evaluate_all("rows => rows.map((row) => row.dataset.state)")
        assert kinds == ["in", "rejected", "typed", "sending", "none", "none", "out", "ended"]
        assert len(set(rows.locator(".word strong").all_text_contents())) == 7
        assert len({plan_shape, *(sign.inner_html() for sign in rows.locator(".sign").all())}) == 8
        expect(page).to_have_title(re.compile("· ✗ "))
        look_at(page, "in-submission", language)
        page.keyboard.press("k")
        look_at(page, "review", language)
