"""Tabs that were opened before the browser last signed in."""

import os

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.browsing import click_when_loaded, enter


def test_old_tabs_keep_what_was_typed_and_can_sign_out(site, new_page):
    run = site.announce(seconds=(0, 600, 0, 0, 0, 0), supervised=True)
    room = enter(new_page(), site, "S1", f"/auctions/{run.id}/")
    click_when_loaded(room.get_by_role("link", name="Write to the operator"))
    room.get_by_role("dialog").get_by_role("textbox").fill("From the dialog")
    form, front, newest = (room.context.new_page() for _ in range(3))
    form.goto(site.url + room.locator("dialog form").get_attribute("action"))
    form.get_by_role("textbox").fill("From the page\nin two lines")
    front.goto(site.url)

    room.context.clear_cookies(name="sessionid")
    room.locator("dialog button.primary").click()
    expect(room.get_by_role("dialog")).to_contain_text("Your sign-in has ended")
    form.locator("main button.primary").click()
    expect(form.get_by_role("link", name="Sign in in a new tab")).to_be_visible()
    assert_accessible(form)
    if folder := os.environ.get("SCREENSHOTS"):
        for width in (360, 1360):
            form.set_viewport_size({"width": width, "height": 600})
            form.screenshot(path=f"{folder}/expired-form-{width}.png")

    enter(newest, site, "S1")
    room.locator("dialog button.primary").click()
    expect(room.get_by_role("dialog")).to_be_hidden()
    form.get_by_role("button", name="Send the form again").click()
    with form.expect_navigation():
        form.get_by_role("button", name="Send it as s1").click()
    texts = [message["text"].splitlines() for message in run.view()["messages"]]
    assert texts == [["From the page", "in two lines"], ["From the dialog"]]

    front.get_by_role("button", name="Sign out").click()
    expect(front.get_by_role("link", name="Sign in").first).to_be_visible()
    assert front.request.get(f"{site.url}/api/v1/auctions/").status == 401
