"""What keeps a seller from a costly slip."""

import re

from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.browsing import lot_card, send_bid, type_bid
from tests.support.desk import HOUR, SETTLING_SECONDS, leap
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.waiting import wait_until

leaping_site, room = desk.leaping_site, desk.room  # fixtures


def button(within, name):
    return within.get_by_role("button", name=name)


def test_the_review_says_what_the_bid_commits_to_and_leaving_needs_a_tick(room):
    run, page, card = room()
    expect(card.get_by_label("Contracts that stay")).to_be_focused()
    expect(page).to_have_title(re.compile(r"^\d\d:\d\d · ! no bid"))
    assert_accessible(page)
    page.keyboard.type("30\n")  # over the 0 that was there
    review = card.locator(".review")
    # 2040 has 8,784 hours.
    expect(review.locator("tbody tr")).to_have_text(["60.0040351,36021,081,600.00 €", "57.0030263,52015,020,640.00 €"])
    expect(review).to_contain_text("The 10 that exit cannot come back")
    page.keyboard.press("Escape")
    page.keyboard.type("0\n")
    button(card, "Send bid").click()
    expect(review.get_by_role("checkbox", name="leave this lot for good")).to_be_focused()
    assert_accessible(page)
    assert run.view("S1")["lots"][0]["bids"] == []
    page.keyboard.press("Space")
    page.keyboard.press("Enter")
    expect(page).to_have_title(re.compile(r"^\d\d:\d\d · ✓ bid in"))
    expect(button(card, "Review bid")).to_be_focused()


def test_a_missing_digit_needs_a_tick_and_what_is_ambiguous_is_not_read(room):
    _, page, card = room(model="single_round")
    type_bid(card, exits={"58,505": "1.200"})
    button(card, "Review bid").click()
    expect(card.locator(".errorlist li")).to_have_count(2)
    expect(card.get_by_label("Exit 1 price")).to_be_focused()
    assert_accessible(page)
    type_bid(card, exits={"5,8": 10})
    button(card, "Review bid").click()
    expect(card.get_by_role("checkbox", name="I mean 5.80 €/MWh")).to_be_visible()


def test_a_rejection_is_shown_beside_its_field_and_leaves_the_earlier_bid(room):
    _, page, card = room()
    send_bid(card, 40)
    send_bid(card, 30, {"61": 10})
    expect(card.get_by_label("Exit 1 price")).to_be_focused()
    expect(card.get_by_label("Exit 1 price")).to_have_accessible_description(re.compile("above the opening.*§43c"))
    expect(card.locator(".standing")).to_contain_text("40 stay at 57.00")
    expect(card.get_by_text("Rejected")).to_be_visible()
    assert_accessible(page)


def test_lots_are_sent_together_but_not_by_a_held_key_nor_an_unchanged_one(room):
    third = "FPB Q2-40"
    run, page, _ = room(lot(), lot(QUARTER), lot(third))
    send_bid(lot_card(page, third), 40)
    type_bid(lot_card(page, YEAR), 30)
    type_bid(lot_card(page, QUARTER), 20)
    button(page, "Review all lots").focus()
    for _ in range(3):
        page.keyboard.down("Enter")
    page.keyboard.up("Enter")
    expect(page.locator(".review:visible")).to_have_count(2)
    assert_accessible(page)
    assert [len(one["bids"]) for one in run.view("S1")["lots"]] == [0, 0, 1]
    page.keyboard.press("Enter")
    expect(page.get_by_text("Your bid is in")).to_have_count(3)
    sent = [[bid["content"]["closing_quantity"] for bid in one["bids"]] for one in run.view("S1")["lots"]]
    assert sent == [[30], [20], [40]]


def test_a_draft_survives_a_reload_and_a_push_from_a_colleague(room):
    run, page, card = room()
    send_bid(card, 40)
    type_bid(card, 25, {"58,5": 15})
    page.reload()
    expect(card.get_by_text("These changes are not sent yet")).to_be_visible()
    add_colleague = (
        "from auction_platform.market.models import *;"
        "user = User.objects.create_user('rui', member=Member.objects.get(code='S1'));"
        "print(ApiToken.issue(user, 'tests'))"
    )
    token = run.site.command("shell", "-v", "0", "-c", add_colleague).stdout.strip()
    bid = {"contract": YEAR, "round": 1, "closing_quantity": 35, "exits": [{"price": "59.00", "quantity": 5}]}
    assert run.post("S1", "bids", bid, headers={"Authorization": f"Token {token}"}).status_code == 201
    expect(card.get_by_text("rui replaced your bid")).to_be_visible()
    expect(card.locator(".standing")).to_contain_text("35 stay at 57.00")
    expect(card.get_by_label("Exit 1 price")).to_have_value("58,5")
    expect(card.get_by_label("Contracts that stay")).to_have_value("25")


def test_a_lost_request_and_a_lost_reply_are_retried_with_one_key_and_place_one_bid(room):
    run, page, card = room()
    held = []
    page.route("**/bids/", lambda route: held.append(route))

    def attempt(number):
        wait_until(lambda: page.evaluate("true") and len(held) >= number, "the page to send")
        return held[number - 1]

    type_bid(card, 30)
    button(card, "Review bid").click()
    button(card, "Send bid").click()
    attempt(1).abort()
    expect(card.get_by_text("Trying again; the bid is not confirmed")).to_be_visible()
    expect(card.get_by_text("No bid yet")).to_be_visible()
    assert attempt(2).fetch().status == 201
    attempt(2).abort()
    attempt(3)
    page.unroute_all(behavior="ignoreErrors")
    expect(card.locator(".review")).to_be_hidden()
    expect(card.get_by_text("Your bid is in")).to_be_visible()
    assert len({route.request.headers["idempotency-key"] for route in held}) == 1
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
    expect(card.get_by_label("Contracts that stay")).to_be_disabled()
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
    expect(card.get_by_label("Contracts that stay")).to_be_disabled()
    expect(card.get_by_text("What you typed in it was not sent")).to_be_visible()
    assert_accessible(page)
    run.post("operator", "resume", {"reason": "A sample reason"})
    button(card, "Review bid").tap()
    button(card, "Send bid").tap()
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
    expect(card.locator("h2")).to_be_focused()
    assert_accessible(page)
    page.get_by_role("link", name="Write to the operator").click()
    expect(page.get_by_role("dialog")).to_be_visible()
    assert_accessible(page)


def test_many_lots_share_one_tag_that_leads_to_the_first_without_a_bid(room):
    run, page, _ = room(lot(), *(lot(f"FPB Q{number}-40") for number in (1, 2, 3, 4)))
    run.bid("S1", 40)
    expect(page.locator("#glance a")).to_have_text(["! Lots with a bid: 1 of 5"])
    expect(page.locator("#glance a")).to_have_attribute("href", "#lot-1")


def test_a_buyer_has_no_form_and_the_guide_is_linked_with_its_pictures(room):
    _, page, card = room(who="CUR")
    expect(card.get_by_text("there is nothing to send")).to_be_visible()
    expect(card.get_by_role("button")).to_have_count(0)
    assert_accessible(page)
    page.goto(page.get_by_role("link", name="Bidder's guide").evaluate("link => link.href"))
    assert page.locator(".guide img").evaluate_all("all => all.map(one => one.naturalWidth > 0)") == [True] * 4
    assert_accessible(page)
