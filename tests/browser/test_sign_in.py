"""From an empty `serve` site to an invited trader, with the second factor, in a real browser."""

from datetime import UTC, datetime, timedelta

from playwright.sync_api import expect

from tests.support.accessibility import assert_accessible
from tests.support.signing_in import Person, accept_invitation, sign_in_fully
from tests.support.site import Site
from tests.support.waiting import wait_until

START = datetime(2031, 3, 17, 9, tzinfo=UTC)


def test_an_operator_enrols_and_invites_a_trader(new_page, tmp_path):
    with Site(tmp_path, clock_at=START) as site:
        url, first = site.web("serve").url, Person("first")
        words = ("createsuperuser", "--no-input", "--username", "first", "--email", "first@example.org")
        assert site.command(*words, DJANGO_SUPERUSER_PASSWORD=first.password).returncode == 0
        operator = sign_in_fully(new_page(), url, first, "/admin/")
        assert len(first.recovery_codes) == 10

        operator.goto(f"{url}/admin/market/member/add/")
        operator.locator("[name=code]").fill("S1")
        operator.locator("[name=name]").fill("Sample seller <b>Ç")
        operator.locator("[name=accounts-0-code]").fill("S1-F")
        operator.get_by_role("button", name="Save and continue editing").click()
        operator.get_by_role("link", name="Invite a user").click()
        operator.locator("[name=username]").fill("s1")
        operator.get_by_role("button", name="Save", exact=True).click()
        link = operator.locator("#link").inner_text()
        assert_accessible(operator)
        for path in ("", "market/member/1/change/", "admin/logentry/"):
            operator.goto(f"{url}/admin/{path}")
            assert_accessible(operator)

        trader = new_page()
        invited = accept_invitation(trader, link)
        assert_accessible(trader)
        sign_in_fully(trader, url, invited)
        trader.get_by_role("link", name="Account", exact=True).click()
        expect(trader.get_by_text("S1 · Sample seller <b>Ç")).to_be_visible()
        trader.get_by_role("link", name="New API token").click()
        trader.get_by_label("Name", exact=True).fill("Trading desk")
        trader.get_by_label("Your current password").fill(invited.password)
        trader.get_by_role("button", name="Make the token").click()
        trader.get_by_role("link", name="Continue").click()
        expect(trader.get_by_role("link", name="Revoke Trading desk")).to_be_visible()
        assert_accessible(trader)
        trader.get_by_role("link", name="Set up your second factor").click()
        expect(trader.get_by_role("img", name="QR code")).to_be_visible()
        assert_accessible(trader)

        sign_in_fully(new_page(), url, first)
        site.travel(START + timedelta(days=3))
        wait_until(lambda: "/sign-in/" in operator.goto(f"{url}/admin/").url, "the idle session's end")
        sign_in_fully(operator, url, first, "/admin/")
        expect(operator.get_by_role("heading", name="Operator's console")).to_be_visible()
