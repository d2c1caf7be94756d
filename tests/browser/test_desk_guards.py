"""What keeps a seller from a costly slip."""

import re
from datetime import datetime, timedelta

from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.browsing import choose_lot, send_bid, the_review, type_bid
from tests.support.desk import (
    HOUR,
    SETTLING_SECONDS,
    add_colleague,
    button,
    expect_state,
    held_requests,
    leap,
    stay_in,
)
from tests.support.terms import QUARTER, YEAR, lot

leaping_site, room = desk.leaping_site, desk.room  # fixtures


def test_the_review_says_what_the_bid_commits_to_and_leaving_needs_a_tick(room):
    run, page, _ = room()
    expect(stay_in(page, YEAR)).to_be_focused()
    expect(page).to_have_title(re.compile(r"^\d\d:\d\d · ! No bid yet"))
    assert_accessible(page)
    page.keyboard.type("30\n")  # over the 0 that was there
    review = the_review(page)
    # 2040 has 8,784 hours.
    expect(review.locator(".level")).to_have_text(["60.0040351,36021,081,600.00 €", "57.0030263,52015,020,640.00 €"])
    expect(review).to_contain_text("The 10 that exit cannot come back")
    page.keyboard.press("Escape")
    page.keyboard.type("0\n")
    button(page, "Send bid").click()
    expect(review.get_by_role("checkbox", name="leave this lot for good")).to_be_focused()
    assert_accessible(page)
    assert run.view("S1")["lots"][0]["bids"] == []
    page.keyboard.press("Space")
    page.keyboard.press("Enter")
    expect(page).to_have_title(re.compile(r"^\d\d:\d\d · ✓ Bid in"))
    expect(stay_in(page, YEAR)).to_be_focused()


def test_a_missing_digit_needs_a_tick_and_what_is_ambiguous_is_not_read(room):
    _, page, card = room(model="single_round")
    type_bid(card, exits={"58,505": "1.200"})
    button(card, "Review bid").click()
    expect(card.locator(".errorlist li")).to_have_count(2)
    expect(card.get_by_label("Exit 1 price")).to_be_focused()
    assert_accessible(page)
    type_bid(card, exits={"5,8": 10})
    button(card, "Review bid").click()
    expect(page.get_by_role("checkbox", name="I mean 5.80 €/MWh")).to_be_visible()


def test_a_fault_is_shown_beside_its_field_and_the_bid_is_not_sent(room):
    run, page, card = room()
    send_bid(card, 40)
    type_bid(card, 30, {"61": 10})
    page.keyboard.press("Enter")
    expect(card.get_by_label("Exit 1 price")).to_be_focused()
    expect(card.get_by_label("Exit 1 price")).to_have_accessible_description(re.compile("above the opening.*§43c"))
    expect(the_review(page)).to_be_hidden()
    expect_state(page, YEAR, "typed", "This stands: 40 stay at 57.00")
    assert len(run.lot("S1")["bids"]) == 1


def test_a_rejection_is_shown_beside_its_field_and_the_lot_no_longer_looks_safe(room):
    _, page, card = room()
    send_bid(card, 40)
    # The review passes no bid that the server rejects, so this one is spoilt on its way.
    page.route("**/bids/", lambda route: route.continue_(post_data=route.request.post_data.replace("59.00", "61.00")))
    send_bid(card, 30, {"59": 10})
    expect(card.get_by_label("Exit 1 price")).to_have_accessible_description(re.compile("above the opening.*§43c"))
    expect(card.locator(".standing")).to_contain_text("40 stay at 57.00")
    expect(card.get_by_text("Rejected", exact=True)).to_be_visible()
    assert_accessible(page)
    page.unroute_all()
    for _ in ("as answered", "after a reload"):
        expect_state(page, YEAR, "rejected", "This stands: 40 stay at 57.00")
        expect(page).to_have_title(re.compile("✗ Rejected"))
        expect(page.get_by_text("Your bid is in")).to_have_count(0)
        page.reload()
    send_bid(card, 40)
    expect_state(page, YEAR, "in")


def test_lots_are_sent_together_but_not_by_a_held_key_nor_an_unchanged_one(room):
    third = "FPB Q2-40"
    run, page, _ = room(lot(), lot(QUARTER), lot(third))
    send_bid(choose_lot(page, third), 40)
    type_bid(choose_lot(page, third), 40)
    type_bid(choose_lot(page, YEAR), 30)
    type_bid(choose_lot(page, QUARTER), 20)
    button(page, "Review 2 bids").focus()
    for _ in range(3):
        page.keyboard.down("Enter")
    page.keyboard.up("Enter")
    expect(page.locator("[data-reviewed]:visible")).to_have_count(2)
    assert_accessible(page)
    assert [len(one["bids"]) for one in run.view("S1")["lots"]] == [0, 0, 1]
    page.keyboard.press("Enter")
    expect(page.locator("#board [data-state=in]")).to_have_count(3)
    sent = [[bid["content"]["closing_quantity"] for bid in one["bids"]] for one in run.view("S1")["lots"]]
    assert sent == [[30], [20], [40]]


def test_a_draft_survives_a_reload_and_a_push_from_a_colleague(room):
    run, page, card = room()
    send_bid(card, 40)
    type_bid(card, 25, {"58,5": 15})
    page.reload()
    expect(card.get_by_text("These changes are not sent yet")).to_be_visible()
    colleague = add_colleague(run.site, "rui")
    bid = {"contract": YEAR, "round": 1, "closing_quantity": 35, "exits": [{"price": "59.00", "quantity": 5}]}
    assert run.post("S1", "bids", bid, headers=colleague).status_code == 201
    expect(card.get_by_text("rui replaced your bid")).to_be_visible()
    expect(card.locator(".standing")).to_contain_text("35 stay at 57.00")
    expect(card.get_by_label("Exit 1 price")).to_have_value("58,5")
    expect(card.get_by_label("Contracts that stay")).to_have_value("25")

    button(card, "Review bid").click()
    replaced = the_review(page).locator(".note.warning")
    expect(replaced).to_have_text(re.compile("It replaces the bid of rui at .*: 35 stay at 57.00 · 5 exit at 59.00"))
    assert run.post("S1", "bids", {**bid, "closing_quantity": 40, "exits": []}, headers=colleague).status_code == 201
    expect(replaced).to_contain_text("40 stay at 57.00")
    expect(button(page, "Send bid")).to_be_focused()


def test_a_lost_request_and_a_lost_reply_are_retried_with_one_key_and_place_one_bid(room):
    run, page, card = room()
    attempt = held_requests(page, "**/bids/")
    type_bid(card, 30)
    button(card, "Review bid").click()
    button(page, "Send bid").click()
    attempt(1).abort()
    expect(card.get_by_text("Trying again; the bid is not confirmed")).to_be_visible()
    expect(card.get_by_text("No bid yet")).to_be_visible()
    expect_state(page, YEAR, "sending", "No answer, trying again")
    assert attempt(2).fetch().status == 201
    attempt(2).abort()
    attempt(3).fulfill(status=504, content_type="text/html", body="<h1>Gateway Time-out</h1>")
    attempt(4)  # and the fifth goes by itself, when this one has hung for some seconds
    attempt(5).continue_()
    expect_state(page, YEAR, "in")
    expect(card.get_by_text("Your bid is in")).to_be_visible()
    requests = [attempt(number).request for number in range(1, 6)]
    assert len({(request.headers["idempotency-key"], request.post_data) for request in requests}) == 1
    assert len(run.view("S1")["lots"][0]["bids"]) == 1


LISTENING = """
window.told = []; window.tones = 0;
window.Notification = class { static permission = "granted"; static requestPermission = async () => "granted";
  constructor(title, { body }) { told.push(body); } };
const start = OscillatorNode.prototype.start;
OscillatorNode.prototype.start = function (at) { tones += 1; start.call(this, at); };
"""


def test_the_opening_and_the_last_minute_are_announced_sounded_and_notified(room):
    run, page, card = room(lot(), lot(QUARTER), seconds=(HOUR, HOUR, 0, 0, 0, 0))
    page.add_init_script(LISTENING)
    page.get_by_label("Play a sound").check()
    page.reload()
    page.get_by_label("Show a notification").check()
    expect(page.get_by_label("Play a sound")).to_be_checked()
    expect(page.locator("#announcer")).to_have_text("Round 1: Initial information")
    expect(card.get_by_label("Contracts that stay")).not_to_be_editable()
    assert_accessible(page)
    assert page.evaluate("[told, tones]") == [[], 0]
    leap(run)
    expect(page.locator("#announcer")).to_have_text("Round 1: Submission")
    send_bid(card, 40)
    told, tones = page.evaluate("[told, tones]")
    assert (told, tones > 0) == (["Submission is open."], True)
    leap(run, seconds_short=59)
    warning = f"Less than a minute is left, and you have not bid in {QUARTER}."
    expect(page.locator("#last-minute")).to_have_text(warning)
    assert page.evaluate("told") == [*told, warning]
    assert page.evaluate("tones") > tones


def test_a_phone_can_bid_and_a_suspension_locks_the_form_and_keeps_the_typing(room):
    run, page, card = room(browser={"viewport": {"width": 360, "height": 740}, "has_touch": True, "is_mobile": True})
    type_bid(card, 30, {"58,5": 10})
    run.post("operator", "suspend", {"reason": "A sample reason"})
    expect(card.get_by_label("Contracts that stay")).not_to_be_editable()
    expect(card.get_by_text("What you typed in it was not sent")).to_be_visible()
    assert_accessible(page)
    run.post("operator", "resume", {"reason": "A sample reason"})
    button(card, "Review bid").tap()
    button(page, "Send bid").tap()
    expect(card.locator(".standing")).to_contain_text("30 stay at 57.00 · 10 exit at 58.50")
    run.post("operator", "cancel", {"reason": "A sample reason"})
    expect(card.get_by_text("This lot is cancelled")).to_be_visible()
    assert_accessible(page)


def test_post_validation_says_that_no_bid_counts_and_takes_a_complaint(room):
    run, page, card = room(seconds=(HOUR, 6, 0, 0, 0, 0), supervised=True)
    leap(run, seconds_short=SETTLING_SECONDS)
    run.until("submission")
    assert run.bid("S1", 41).status_code == 422
    expect(card.locator(".standing")).to_contain_text("You made no offer, and are out of this lot.")
    button(card, "Complain").press("Enter")
    expect(card.get_by_text("Your complaint is with the operator")).to_be_visible()
    expect(stay_in(page, YEAR)).to_be_focused()
    assert_accessible(page)
    page.get_by_role("link", name="Write to the operator").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    assert_accessible(page)


def test_many_lots_share_one_tag_that_leads_to_the_first_without_a_bid(room):
    run, page, _ = room(lot(), *(lot(f"FPB Q{number}-40") for number in (1, 2, 3, 4)))
    run.bid("S1", 40)
    tally = page.locator("#glance").get_by_role("link")
    expect(tally).to_have_text(["Bids in: 1 of 5"])
    tally.click()
    expect(stay_in(page, "FPB Q1-40")).to_be_focused()


def test_a_buyer_has_no_form_and_the_guide_is_linked_with_its_pictures(room):
    _, page, card = room(who="CUR")
    expect(card.get_by_text("there is nothing to send")).to_be_visible()
    expect(page.get_by_role("textbox")).to_have_count(0)
    expect(page.get_by_role("button", name=re.compile("Review|Keep all|Upload"))).to_have_count(0)
    assert_accessible(page)
    page.goto(page.get_by_role("link", name="Bidder's guide").evaluate("link => link.href"))
    assert page.locator(".guide img").evaluate_all("all => all.map(one => one.naturalWidth > 0)") == [True] * 4
    assert_accessible(page)


def test_a_suspended_room_counts_down_to_the_announced_resumption(room):
    run, page, _ = room()
    run.post("operator", "suspend", {"reason": "A sample reason"})
    expect(page.locator("#countdown")).to_have_text("Suspended")
    at = datetime.fromisoformat(run.view()["server_time"]) + timedelta(minutes=40)
    assert run.post("operator", "resume", {"reason": "A sample reason", "at": at.isoformat()}).ok
    expect(page.locator("#countdown")).to_have_text(re.compile(r"3\d:\d\d until it resumes"))
    expect(page.locator("#notices")).to_contain_text("The auction is suspended.")
    expect(stay_in(page, YEAR)).not_to_be_editable()
