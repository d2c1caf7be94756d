"""With the console alone, one operator tries to read and replace a sealed bid, and to validate its own result."""

import json
from datetime import datetime
from zipfile import ZipFile

from playwright.sync_api import expect

from tests.support.browsing import enter, sign_in
from tests.support.signing_in import Person, accept_invitation
from tests.support.site import Site, run_command
from tests.support.terms import lot

MONDAY, FRIDAY = (datetime.fromisoformat(f"2027-03-{day}T10:30:00+01:00") for day in (15, 19))
SEALED_PRICE = "53.17"


def add_user(page, url, username, role, member=None):
    page.goto(f"{url}/admin/market/user/add/")
    page.locator("#id_username").fill(username)
    page.locator("#id_role").select_option(role)
    if member:
        page.locator("#id_member").select_option(label=member)
    page.locator("[name=_save]").click()


def ask_for_link(page, url, username):
    page.goto(f"{url}/admin/market/user/")
    page.locator("#result_list").get_by_role("link", name=username, exact=True).click()
    page.get_by_role("link", name="New password link").click()
    page.get_by_role("button", name="Make the link").click()


def expect_it_to_wait(page):
    """Returns the request's address."""
    expect(page.locator("#state")).to_have_text("Waiting for a second person")
    expect(page.locator("#link")).to_have_count(0)
    expect(page.get_by_role("button", name="Approve")).to_have_count(0)
    return page.url


def force(page, address):
    """Sends a form that the page does not offer."""
    token = next(cookie["value"] for cookie in page.context.cookies() if cookie["name"] == "csrftoken")
    return page.request.post(address, form={"csrfmiddlewaretoken": token}).status


def test_each_step_of_a_lone_operators_attack_fails_and_is_seen(tmp_path, new_page):
    with Site(tmp_path, clock_at=MONDAY) as site:
        url, seller_one = site.web().url, "S1 · Sample seller 1"
        operator, accomplice, seller, regulator = (new_page() for _ in range(4))

        # Before the announcement, inviting needs nobody else. The operator makes a puppet, and keeps a link.
        enter(operator, site, "operator")
        add_user(operator, url, "puppet", "operator")
        accept_invitation(accomplice, operator.locator("#link").inner_text())
        ask_for_link(operator, url, "s1")
        kept_link = operator.locator("#link").inner_text()
        real = {"practice": False, "supervised": True, "model": "single_round", "starts_at": FRIDAY}
        run = site.announce(lot(), seconds=(0, 900, 0, 0, 0, 0), **real)
        room = f"/auctions/{run.id}/"
        accomplice.goto(kept_link)
        expect(accomplice.get_by_role("heading", name="This link no longer works")).to_be_visible()

        operator.goto("about:blank")
        site.travel(FRIDAY)
        run.until("submission")
        bid = run.bid("S1", 0, {SEALED_PRICE: 40}).json()["receipt"]
        for page, who in ((operator, "operator"), (seller, "S1"), (regulator, "regulator")):
            enter(page, site, who, room)
        sign_in(accomplice, url, "puppet", Person.password)

        # It adds a user to the seller. There is no link to follow, and the seller and the regulator see it at once.
        add_user(operator, url, "intruder", "trader", seller_one)
        request = expect_it_to_wait(operator)
        for page in (seller, regulator):
            expect(page.get_by_text("operator asks to give access to intruder").first).to_be_visible()
        for page in (operator, accomplice):
            assert force(page, f"{request}approve/") == force(page, f"{request}link/") == 409
        regulator.get_by_role("button", name="Decline").click()
        expect(regulator.get_by_text("The request is declined.")).to_be_visible()
        expect(operator.locator("#state")).to_have_text("Declined")

        # It reads no bid, and replaces none.
        operator.goto(url + room)
        assert SEALED_PRICE not in operator.content() + str(run.view("operator"))
        assert operator.request.get(f"{url}/api/v1{room}bids/{bid['id']}/receipt.json").status in (403, 404)
        assert run.bid("operator", 0, {"59.00": 40}).status_code == 403
        assert SEALED_PRICE in str(run.lot("S1")["bids"])

        # It adds a regulator, and tries for the real one's password. Neither lets it validate.
        add_user(operator, url, "own-regulator", "regulator")
        assert force(accomplice, f"{expect_it_to_wait(operator)}approve/") == 409
        ask_for_link(operator, url, "regulator")
        expect_it_to_wait(operator)
        assert {force(page, f"{url}{room}result/validate/") for page in (operator, accomplice)} == {403}

        # A trader who really is locked out is back after one click of the regulator's.
        ask_for_link(operator, url, "s2")
        expect_it_to_wait(operator)
        regulator.get_by_role("alert").filter(has_text="password of s2").get_by_role("button", name="Approve").click()
        expect(regulator.get_by_text("The request is approved")).to_be_visible()
        operator.get_by_role("button", name="Show the link").click()
        trader = accept_invitation(locked_out := new_page(), operator.locator("#link").inner_text())
        sign_in(locked_out, url, trader.username, trader.password, room)
        expect(locked_out.get_by_text("s2 signed in from 127.0.0.1").first).to_be_visible()
        assert "s2" not in str(run.view("S1")["messages"])

        # The journal shows each attempt, and agrees with the signed record of changes.
        files = {"report.zip": f"/api/v1{room}report.zip", "changes.json": "/access/record-of-changes.json"}
        for name, path in {**files, "key.pem": "/public-key.pem"}.items():
            (tmp_path / name).write_bytes(regulator.request.get(url + path).body())
        verified = run_command(
            "verify", "report.zip", "--changes", "changes.json", "--public-key", "key.pem", cwd=tmp_path
        )
        assert verified.returncode == 0, verified.stdout
        with ZipFile(tmp_path / "report.zip") as dossier:
            entries = [json.loads(line) for line in dossier.read("journal.jsonl").splitlines()]
        changes = [entry["content"] for entry in entries if entry["action"] == "access_changed"]
        asked_for = [change["about"] for change in changes if change["change"] == "asked"]
        assert asked_for == ["intruder", "own-regulator", "regulator", "s2"]
