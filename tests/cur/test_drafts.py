from uuid import uuid4

import pytest
from django.urls import reverse

from auction_platform.cur.actions.drafts import draft_terms
from auction_platform.cur.models import CurAuction
from tests.support.terms import lot

ADD = "/admin/cur/curauction/add/"


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"model": "dutch"}, "model"),
        ({"name": ""}, "name"),
        ({"starts_at": "2027-03-18T10:30:00"}, "starts_at"),
        ({"starts_at": "0001-01-01T00:00:00+01:00"}, "starts_at"),
        ({"practice": "yes"}, "practice"),
        ({"practice": False}, "supervised"),
        ({"phase_seconds": {"submission": 0}}, "phase_seconds.submission"),
        ({"phase_seconds": {"bidding": 5}}, "phase_seconds.bidding"),
        ({"band_bounds": [50, 25]}, "band_bounds"),
        ({"lots": []}, "lots"),
        ({"lots": [lot()] * 101}, "lots"),
        ({"lots": [lot(), lot("fpb yr-40")]}, "lots[1].contract"),
        ({"lots": [lot("FTB YR-40")]}, "lots[0].contract"),
        ({"lots": [lot("FPB Wk10-40")]}, "lots[0].contract"),
        ({"lots": [lot(reserve_price="60.001")]}, "lots[0].reserve_price"),
        ({"lots": [lot(closing_prices=["57.00", "57.00"])]}, "lots[0].closing_prices[1]"),
        ({"lots": [lot(sellers={"S1": 40, "nobody": 1})]}, "lots[0].sellers[1].member"),
        ({"lots": [lot(sellers={"S1": 51})]}, "lots[0].sellers[0].quantity"),
        ({"lots": [lot(sellers={"CUR": 5})]}, "lots[0].sellers[0].member"),
        ({"lots": [lot(demand=[{"member": "R1", "quantity": 50, "price": "58.00"}])]}, "lots[0].demand[0].price"),
        ({"model": "single_round"}, "lots[0].closing_prices"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_impossible_terms_are_refused_by_field(world, changes, field):
    answer = world.api("operator", "POST", "auctions/", {**world.terms(), **changes})
    assert (answer.status_code, [one["field"] for one in answer.json()["errors"]]) == (400, [field])
    assert not CurAuction.objects.exists()


def test_a_draft_has_the_usual_times_and_only_overseers_know_of_it(world):
    terms = world.terms(lot("fpb m jan-40"))
    del terms["phase_seconds"]
    view = world.api("operator", "POST", "auctions/", terms).json()
    assert (view["status"], view["lots"][0]["contract"]) == ("draft", "FPB M Jan-40")
    assert list(view["phase_seconds"].values()) == [120, 600, 180, 0, 120, 60]
    assert [len(world.api(who, "GET", "auctions/").json()) for who in ("regulator", "S1")] == [1, 0]
    assert (
        world.api("S1", "GET", f"auctions/{view['id']}/").json()
        == world.api("S1", "GET", f"auctions/{uuid4()}/").json()
    )


def typed(page):
    """A form's page as a browser would send it back."""
    lots = page.context["lots"]
    forms = [page.context["form"], lots.management_form, *lots]
    forms += [form for one in lots for form in (one.lines.management_form, *one.lines)]
    return {
        field.html_name: field.value()
        for form in forms
        for field in form
        if field.value() is not None and field.value() is not False
    }


def filled(world, **changes):
    lines = (("CUR", "50"), ("S1", "40"))
    return {
        **typed(world.browser("operator").get(ADD)),
        "name": "Typed",
        "model": "clock",
        "starts_at": "2027-07-01T10:30",
        "lots-0-contract": "fpb yr-40",
        "lots-0-reserve_price": "60,5",
        "lots-0-closing_prices": "57,50, 54 51.25",
        **{
            f"lots-0-lines-{row}-{name}": value
            for row, line in enumerate(lines)
            for name, value in zip(("member", "quantity"), line, strict=True)
        },
        **changes,
    }


def test_the_console_reads_what_people_type_and_saves_it_once(world):
    form = filled(world, **{"lots-0-lines-2-member": "S2", "lots-0-lines-2-limit": "15"})
    assert [world.browser("operator").post(ADD, form).status_code for _ in range(2)] == [302, 400]
    terms = draft_terms(CurAuction.objects.get())
    assert terms["starts_at"] == "2027-07-01T08:30:00.000000+00:00"
    (saved,) = terms["lots"]
    assert (saved["reserve_price"], saved["closing_prices"]) == ("60.50", ["57.50", "54.00", "51.25"])
    assert (saved["sellers"], saved["limits"]) == (
        [{"member": "S1", "quantity": 40}],
        [{"member": "S2", "quantity": 15}],
    )


@pytest.mark.parametrize(
    ("field", "value", "message"),
    [
        ("lots-0-lines-1-quantity", "1.000", "digits alone"),
        ("lots-0-lines-1-quantity", "51", "at most 50"),
        ("lots-0-lines-1-member", "S9", "no member with the code"),
        ("lots-0-reserve_price", "60,505", "at most two decimals"),
        ("lots-0-closing_prices", "61", "must be below"),
        ("lots-0-contract", "FPB Q5-40", "not a contract code"),
        ("starts_at", "2027-03-28T02:30", "may not exist"),
        ("submission", "0", "greater than or equal to 1"),
    ],
)
def test_the_console_puts_each_error_beside_its_field(world, field, value, message):
    page = world.browser("operator").post(ADD, filled(world, **{field: value}))
    assert page.status_code == 400
    assert message in page.text.partition(f'id="id_{field}_error"')[2].partition("</ul>")[0]


def test_an_earlier_auction_is_copied_as_a_draft(world):
    demand = [{"member": "CUR", "quantity": 50}, {"member": "CUR", "quantity": 7, "price": "55.00"}]
    bought = [*demand, {"member": "R1", "quantity": 20}]
    earlier = world.open(lot(demand=bought, limits=[{"member": "S1", "quantity": 45}]), real=True).until("finished")
    page = earlier.page("operator", "admin:cur_curauction_copy")
    world.browser("operator").post(page.request["PATH_INFO"], {**typed(page), "starts_at": "2027-07-01T10:30"})
    copy = CurAuction.objects.get(status="draft")
    # Nobody is bound by what they declared for another auction, nor the regulator by its prices.
    declared_anew = {"demand": [{"price": "60.00", **one} for one in demand], "sellers": [], "closing_prices": []}
    assert copy.name == "Copy of Sample auction"
    assert draft_terms(copy)["lots"] == [{**draft_terms(earlier.row)["lots"][0], **declared_anew}]


def test_only_a_current_draft_can_be_edited(world):
    run, browser = world.draft(), world.browser("operator")
    address = reverse("admin:cur_curauction_change", args=[run.id])
    mine, theirs, announce = typed(browser.get(address)), typed(browser.get(address)), run.form("operator", "announce")
    assert browser.post(address, {**mine, "name": "Mine"}).status_code == 302
    assert "saved since you opened it" in browser.post(address, {**theirs, "name": "Theirs"}).text
    assert "saved since you opened it" in announce().text
    current = typed(browser.get(address))
    run.do("operator", "announce")
    browser.post(address, {**current, "name": "Too late"})
    assert (run.row.name, run.row.practice, len(run.journal("drafted"))) == ("Mine", True, 2)


def test_a_download_does_not_outdate_an_open_form(world):
    run = world.draft()
    announce = run.form("operator", "announce")
    assert world.api("regulator", "GET", f"auctions/{run.id}/report.zip").status_code == 200
    assert announce().status_code == 302


def test_admin_offers_no_other_way_to_change_an_auction(world):
    run, browser = world.open(), world.browser("operator")
    assert browser.post(f"/admin/cur/curauction/{run.id}/delete/", {"post": "yes"}).status_code == 404
    browser.post("/admin/cur/curauction/", {"action": "delete_selected", "_selected_action": run.id, "post": "yes"})
    assert run.row.status == "running"
    assert "Sample auction" in browser.get("/admin/cur/curauction/?q=sample").text
