"""For tests of the bidder's room: a site whose waits can be leapt over, and a keyboard."""

from datetime import UTC, datetime, timedelta

import pytest
from playwright.sync_api import expect

from tests.support.browsing import enter, lot_card, lot_row
from tests.support.site import Site
from tests.support.terms import YEAR
from tests.support.waiting import wait_until

HOUR = 3600
SETTLING_SECONDS = 3  # for a heartbeat between a leap and a submission phase that is to close in good order


@pytest.fixture(scope="module")
def leaping_site(tmp_path_factory):
    with Site(tmp_path_factory.mktemp("desk"), clock_at=datetime.now(UTC)) as site:
        site.web()
        yield site


@pytest.fixture
def room(leaping_site, new_page):
    """Opens the room of a new auction. Gives the auction, the page and the first lot's card."""

    def opened(*lots, who="S1", browser=None, **terms):
        run = announce(leaping_site, *lots, **terms)
        run.until("running")
        page = enter(new_page(**browser or {}), leaping_site, who, f"/auctions/{run.id}/")
        return run, page, lot_card(page, YEAR)

    return opened


def announce(site, *lots, starts_in=0, seconds=(0, HOUR, 0, 0, 0, 0), **fields):
    now = datetime.fromisoformat(site.api("operator", "GET", "auctions/").json()[0]["server_time"])
    return site.announce(*lots, starts_at=now + timedelta(seconds=starts_in), seconds=seconds, **fields)


def leap(run, seconds_short=0):
    """To the start, or to the phase's end. Not to the end of submission, where a leap looks like an outage."""
    view = run.view()
    moment = datetime.fromisoformat(view["phase_ends_at"] or view["starts_at"]) - timedelta(seconds=seconds_short)
    run.site.travel(moment)
    wait_until(lambda: datetime.fromisoformat(run.view()["server_time"]) >= moment, "the clock to leap")


def expect_phase_named(page, phase):
    expect(page.locator(".phases [aria-current]")).to_have_attribute("data-phase", phase)


def tab_to(target, key="Tab"):
    expect(target).to_be_visible()
    for _ in range(60):
        if target.evaluate("element => element === document.activeElement"):
            return
        target.page.keyboard.press(key)
    raise AssertionError(f"The keyboard does not reach {target}.")


def press_to_see(page, key):
    """A tab of the chosen lot, by its letter."""
    page.keyboard.press(key)
    expect(page.locator(f".lot:visible [aria-keyshortcuts={key.upper()}]")).to_have_attribute("aria-pressed", "true")


def button(within, name):
    return within.get_by_role("button", name=name)


def stay_in(page, contract):
    return lot_row(page, contract).get_by_role("textbox")


def expect_state(page, contract, kind, text=""):
    row = lot_row(page, contract)
    expect(row).to_have_attribute("data-state", kind)
    expect(row.locator(".state")).to_contain_text(text)


def add_colleague(site, name):
    """Another trader of S1. Gives the header that signs it in."""
    program = (
        "from auction_platform.market.models import *;"
        f"user = User.objects.create_user('{name}', member=Member.objects.get(code='S1'));"
        "print(ApiToken.issue(user, 'tests'))"
    )
    return {"Authorization": f"Token {site.command('shell', '-v', '0', '-c', program).stdout.strip()}"}


def held_requests(page, pattern):
    """Holds the page's requests back. Gives a function that waits for the first, the second and so on."""
    held = []
    page.route(pattern, lambda route: held.append(route))

    def attempt(number):
        wait_until(lambda: page.evaluate("true") and len(held) >= number, "the page to send")
        return held[number - 1]

    return attempt


def as_file(text, encoding="utf-8"):
    return {"name": "bids.csv", "mimeType": "text/csv", "buffer": text.encode(encoding)}
