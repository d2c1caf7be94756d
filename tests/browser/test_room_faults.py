"""Other tabs, proxies and the browser itself, getting in a trader's way."""

import re

import pytest
from playwright.sync_api import expect

from tests.support import desk
from tests.support.accessibility import assert_accessible
from tests.support.browsing import click_when_loaded, enter, expect_phase, lot_card, send_bid, type_bid
from tests.support.desk import button, expect_state, held_requests
from tests.support.terms import QUARTER, YEAR, lot

leaping_site, room = desk.leaping_site, desk.room  # fixtures
# As a translating browser does: each text gives way to other elements.
TRANSLATE = """() => {
  const walker = document.createTreeWalker(document.querySelector("main"), NodeFilter.SHOW_TEXT), texts = [];
  while (walker.nextNode()) if (!walker.currentNode.parentNode.closest("script")) texts.push(walker.currentNode);
  for (const text of texts.filter(({ data }) => data.trim()))
    text.replaceWith(Object.assign(document.createElement("font"), { textContent: text.data.toUpperCase() }));
}"""


def send_without_waiting(page, stay):
    type_bid(lot_card(page, YEAR), stay)
    page.keyboard.press("Enter")
    page.keyboard.press("Enter")


def sign_in_again(page, site, who):
    """In another tab of the same browser."""
    tab = page.context.new_page()
    tab.goto(site.url)
    button(tab, "Sign out").click()
    return enter(tab, site, who)


def test_a_tab_stops_when_the_browser_signs_in_as_someone_else(room):
    run, page, card = room(lot(sellers={"S1": 40, "S2": 33}))
    views = []
    page.on("websocket", lambda socket: socket.on("framereceived", lambda text: views.append(text)))
    attempt = held_requests(page, "**/bids/")
    send_without_waiting(page, 30)
    attempt(1)
    tab = sign_in_again(page, run.site, "S2")
    expect(page.get_by_role("heading", name="This page has stopped")).to_be_visible()
    expect(page.get_by_text("It was opened by s1")).to_be_visible()
    expect(card).to_be_hidden()
    assert_accessible(page)
    # The bid that was on its way, now with the new user's cookies.
    cookies = {cookie["name"]: cookie["value"] for cookie in tab.context.cookies()}
    request = attempt(1).request
    headers = {name: request.headers[name] for name in ("x-page-user", "content-type")}
    answer = tab.request.post(
        request.url, data=request.post_data, headers={**headers, "x-csrftoken": cookies["csrftoken"]}
    )
    assert (answer.status, answer.json()["code"]) == (403, "other_user")
    assert [run.lot(who)["bids"] for who in ("S1", "S2")] == [[], []]
    assert not [text for text in views if re.search(r'"opening_quantity": ?33', text)]


def test_a_bid_retried_after_a_newer_one_from_another_tab_does_not_replace_it(room):
    run, page, card = room()
    attempt = held_requests(page, "**/bids/")
    send_without_waiting(page, 30)
    attempt(1)
    tab = page.context.new_page()
    tab.goto(page.url)
    send_bid(lot_card(tab, YEAR), 20)
    attempt(1).abort()
    page.unroute_all(behavior="ignoreErrors")
    expect_state(page, YEAR, "rejected", "Superseded by a newer bid")
    expect_state(page, YEAR, "rejected", "This stands: 20 stay")
    assert [bid["content"]["closing_quantity"] for bid in run.lot("S1")["bids"]] == [20]
    button(card, "Discard").click()
    expect_state(page, YEAR, "in", "20 stay")


@pytest.mark.parametrize(
    "answer",
    [
        {"status": 403, "content_type": "text/html", "body": "<h1>Blocked</h1>"},
        {"status": 200, "content_type": "application/json", "body": '{"filtered": true}'},
    ],
    ids=["a page", "other JSON"],
)
def test_an_answer_that_is_not_the_sites_is_named_and_the_form_works_again(room, answer):
    run, page, card = room(lot(), lot(QUARTER))
    send_bid(card, 40)
    tries = []
    page.route("**/bids/**", lambda route: (tries.append(route), route.fulfill(**answer)))
    send_without_waiting(page, 30)
    expect(card.locator(".failure")).to_contain_text(f"answered in its place (HTTP {answer['status']})")
    page.reload()
    expect_state(page, YEAR, "rejected", "Not confirmed")
    expect_state(page, YEAR, "rejected", "This stands: 40 stay")
    assert len(tries) == 1
    page.unroute_all()
    send_bid(card, 30)
    expect_state(page, YEAR, "in", "30 stay")
    assert run.lot("S1")["bid"]["closing_quantity"] == 30


@pytest.fixture
def call_room(leaping_site, new_page):
    page = enter(new_page(), leaping_site, "S1")
    button(page, "New call auction").click()
    click_when_loaded(page.get_by_role("button", name="Start", exact=True))
    expect_phase(page, "Call")
    return page


def wait_for_the_next_second(page):
    countdown = page.locator("#countdown")
    expect(countdown).not_to_have_text(countdown.text_content())


def test_both_rooms_count_down_while_the_tabs_timers_are_stopped(room, call_room):
    for page in (room()[1], call_room):
        page.add_init_script("window.setInterval = () => 0")  # in a hidden tab they run once a minute
        page.route_web_socket("**/ws/**", lambda socket: None)
        page.reload()
        expect(page.locator("#connection")).to_have_text("Live, by polling")
        for _ in range(2):
            wait_for_the_next_second(page)


def test_a_click_is_not_lost_while_the_browser_translates_and_a_true_minus_is_read(call_room):
    page = call_room
    page.get_by_role("radio", name="Buy").check()
    page.get_by_label("Contracts", exact=True).fill("5")
    price = page.get_by_label("Limit price, €/MWh")
    price.fill("\u22125,00")
    button(page, "Review order").click()
    expect(page.locator("#review")).to_contain_text("Buy 5 at up to -5.00")
    button(page, "Go back").click()
    price.fill("59")
    button(page, "Review order").click()
    button(page, "Send order").click()
    withdraw = page.locator("[data-action=withdraw]")
    withdraw.hover()
    page.mouse.down()
    page.evaluate(TRANSLATE)
    for _ in range(2):
        wait_for_the_next_second(page)
    expect(withdraw).to_have_text("WITHDRAW")
    page.mouse.up()
    expect(page.locator("#review")).to_contain_text("Withdraw an order")
