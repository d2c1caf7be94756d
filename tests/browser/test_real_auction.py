"""From an empty site with one operator to the regulator's downloads, all in the browser."""

from datetime import datetime
from zipfile import ZipFile

from playwright.sync_api import expect

from tests.support.browsing import (
    act,
    expect_phase,
    key_figure,
    lot_card,
    open_action,
    send_bid_to_complain,
    set_up_auction,
)
from tests.support.reading import text_of
from tests.support.signing_in import Person, accept_invitation, sign_in_fully
from tests.support.site import Site, run_command
from tests.support.terms import YEAR

MONDAY, FRIDAY, NEXT_MONDAY = (datetime.fromisoformat(f"2027-03-{day}T10:30:00+01:00") for day in (15, 19, 22))


def add_member(page, url, code, name, *, last_resort=False):
    page.goto(f"{url}/admin/market/member/add/")
    page.locator("#id_code").fill(code)
    page.locator("#id_name").fill(name)
    page.locator("#id_last_resort").set_checked(last_resort)
    page.locator("#id_accounts-0-code").fill(f"{code}-1")
    page.locator("#id_accounts-0-is_default").check()
    page.get_by_role("button", name="Save", exact=True).click()
    expect(page.get_by_text("was added successfully")).to_be_visible()


def invite(page, url, username, role, member=None):
    page.goto(f"{url}/admin/market/user/add/")
    page.locator("#id_username").fill(username)
    page.locator("#id_role").select_option(role)
    if member:
        page.locator("#id_member").select_option(label=member)
    page.locator("[name=_save]").click()
    return page.locator("#link").inner_text()


def download(page, link, folder):
    with page.expect_download() as started:
        link.click()
    started.value.save_as(path := folder / started.value.suggested_filename)
    return path


def test_a_real_auction_from_an_empty_site_to_the_regulators_downloads(tmp_path, new_page):
    with Site(tmp_path, clock_at=MONDAY) as site:
        url, people = site.web("serve").url, {"operator": Person("operator", "a sample pass phrase")}
        made = site.command(
            "createsuperuser",
            "--noinput",
            "--username",
            "operator",
            "--email",
            "",
            DJANGO_SUPERUSER_PASSWORD="a sample pass phrase",
        )
        assert made.returncode == 0, made.stderr
        pages = {who: new_page() for who in ("operator", "seller", "regulator")}
        operator, seller, regulator = pages.values()
        sign_in_fully(operator, url, people["operator"], "/")
        add_member(operator, url, "CUR", "Sample CUR", last_resort=True)
        add_member(operator, url, "S1", "<b>Ç sample")
        people["seller"] = accept_invitation(seller, invite(operator, url, "seller", "trader", "S1 · <b>Ç sample"))
        people["regulator"] = accept_invitation(regulator, invite(operator, url, "regulator", "regulator"))

        operator.goto(url)
        set_up_auction(
            operator, "CUR auction 1", FRIDAY, {YEAR: [("Buys", "CUR", 50)]}, submission=60, closing_prices="57"
        )
        expect(operator.get_by_text("No seller has a quantity in")).to_be_visible()
        act(operator, "Announce")
        room = f"/auctions/{operator.url.split('/')[-2]}/"

        sign_in_fully(seller, url, people["seller"], room)
        seller.get_by_role("link", name="Apply to take part").click()
        seller.get_by_role("button", name="Apply", exact=True).click()
        seller.get_by_role("link", name="Declare quantities").click()
        seller.get_by_label(f"{YEAR} at 60.00 €/MWh").fill("40")
        seller.get_by_role("button", name="Declare", exact=True).click()
        for where in (operator.get_by_role("group", name="Participants"), lot_card(operator, YEAR)):
            act(operator, "Decide", "Record the decision", choose="Accept", within=where)
        # The operator then mistypes a quantity over it, which is what the complaint will be about.
        operator.get_by_role("link", name="Enter a quantity").click()
        operator.get_by_role("dialog").get_by_label("Member").select_option("S1")
        operator.get_by_role("dialog").get_by_label("Contracts").fill("4")
        operator.get_by_role("button", name="Enter and accept").click()
        expect(operator.get_by_text("Your quantity of 4 in")).to_be_visible()
        expect(operator.get_by_text("Nothing stands in the way")).to_be_visible()

        def come_back(at, *whom):
            for page in pages.values():
                page.goto("about:blank")
            site.travel(at)
            for who in whom:
                pages[who].context.clear_cookies()
                sign_in_fully(pages[who], url, people[who], room)

        come_back(FRIDAY, "operator", "seller")
        card = lot_card(seller, YEAR)
        expect_phase(seller, "Submission", round=1)
        send_bid_to_complain(card, 0, {"58,50": 40})
        card.get_by_role("button", name="Complain", exact=True).click()
        act(operator, "Extend", fill={"Seconds to add": "5", "Reason": "To hear a complaint"})
        expect(seller.locator("#notices")).to_contain_text("extended by 5 seconds")
        act(operator, "Suspend", fill={"Reason": "The call notice is being checked"})
        expect(seller.locator("#notices")).to_contain_text("The call notice is being checked")

        come_back(NEXT_MONDAY, "operator", "seller", "regulator")
        open_action(operator, "Correct a quantity")
        operator.get_by_role("dialog").get_by_label("Member").select_option("S1")
        operator.get_by_label("Right quantity").fill("40")
        operator.get_by_role("dialog").get_by_label("Reason").fill("We typed 4 for 40")
        operator.get_by_role("button", name="Correct", exact=True).click()
        act(operator, "Decide", "Record the decision", {"Reason": "Our mistake"}, choose="Uphold")
        expect(card.locator(".standing")).to_contain_text("40 exit at 58.50")
        act(operator, "Resume", fill={"Resume at": "", "Reason": "The notice stands"})
        expect(operator.get_by_role("link", name="Confirm the validation")).to_be_visible(timeout=150_000)
        act(operator, "Confirm the validation")
        act(operator, "Confirm the final result")
        expect(key_figure(card, "Contracts you sell")).to_have_text("40")
        expect(regulator.locator("#countdown")).to_have_text("Finished")

        regulator.goto(f"{url}/reports/")
        dossier, workbook, report = (
            download(regulator, regulator.locator(f"a[href$='report.{kind}']"), tmp_path)
            for kind in ("zip", "xlsx", "pdf")
        )
        assert run_command("verify", dossier).returncode == 0
        with ZipFile(dossier) as zipped:
            trades = zipped.read(next(name for name in zipped.namelist() if name.endswith("trades.json"))).decode()
        assert "2027-03-22" in trades
        assert "<b>Ç sample" in text_of(report.read_bytes())
        assert "&lt;b&gt;" in text_of(workbook.read_bytes())
