"""Getting into a real `serve` site in the browser: invitations and the second factor."""

from base64 import b32decode
from dataclasses import dataclass, field
from email.utils import parsedate_to_datetime

from django_otp.oath import hotp
from playwright.sync_api import expect

from tests.support.browsing import sign_in
from tests.support.waiting import wait_until

STEP_SECONDS = 30


@dataclass
class Person:
    """Keep the same one from sign-in to sign-in: it is also their authenticator app."""

    username: str
    password: str = "a sample password"
    key: bytes = b""
    last_step: int = -1
    recovery_codes: list = field(default_factory=list)


def accept_invitation(page, link, password=Person.password):
    """Returns the person, who is not signed in yet."""
    page.goto(link)
    person = Person(page.locator("#username").input_value(), password)
    page.locator("[name=new_password1]").fill(password)
    page.locator("[name=new_password2]").fill(password)
    page.get_by_role("button", name="Set the password").click()
    expect(page.get_by_text("Your password is set.")).to_be_visible()
    return person


def sign_in_fully(page, url, person, then="/"):
    """Gives the password, then sets up or answers the second factor if the site asks."""
    sign_in(page, url, person.username, person.password, then)
    if page.url.endswith("/sign-in/second-factor/"):
        person.key, person.last_step = b32decode(page.locator("#secret").inner_text().replace(" ", "")), -1
        _send_code(page, url, person)
        person.recovery_codes = page.locator("#recovery-codes li").all_inner_texts()
        with page.expect_navigation():
            page.get_by_role("link", name="Continue").click()
    elif page.url.endswith("/sign-in/code/"):
        _send_code(page, url, person)
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    return page


def _send_code(page, url, person):
    def unused_step():
        """A code works once, and the server takes the next step's too."""
        now = _server_step(page, url)
        step = max(now, person.last_step + 1)
        return step <= now + 1 and step

    person.last_step = wait_until(unused_step, "a code that has not been used", 120)
    page.locator("[name=code]").fill(f"{hotp(person.key, person.last_step):06}")
    with page.expect_navigation():
        page.keyboard.press("Enter")


def _server_step(page, url):
    """The server's clock may be days ahead. Daphne sends no Date, and this page's Expires is the server's now."""
    answer = page.request.get(f"{url}/sign-in/")
    return int(parsedate_to_datetime(answer.headers["expires"]).timestamp()) // STEP_SECONDS
