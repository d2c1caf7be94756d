"""An announced auction is held, postponed or amended, by a numbered notice."""

from datetime import timedelta

import pytest

from auction_platform.access.models import Approval
from tests.reports.auctions import download, table, unzipped
from tests.support.approvals import answer
from tests.support.procedure import WHY, assert_verifies, first_page
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import THURSDAY, errors

DAY = timedelta(days=1)
AS_ANNOUNCED = {"price_0": "60.00", "quantity_0": 50, "price_1": "60.00", "quantity_1": 50}


def typed(moment):
    return moment.strftime("%Y-%m-%dT%H:%M")


def declare(run, member, contract=YEAR, quantity=40):
    return run.post(member, "declarations", {"contract": contract, "side": "sell", "quantity": quantity})


def amend(run, **changes):
    return run.form("operator", "amend-notice")(**{**AS_ANNOUNCED, **WHY, **changes})


def test_a_held_auction_does_not_start_until_a_notice_gives_it_a_time(world):
    run = world.announced(real=True, publish_at=(THURSDAY + timedelta(hours=6)).isoformat())
    run.do("operator", "hold-notice", reason="The regulator asks <b>")
    assert (run.view("S3")["on_hold"], run.view("S3")["starts_at"], run.view("S3")["notice_number"]) == (True, None, 2)
    assert "The regulator asks &lt;b&gt;" in run.page(None, "notice").text
    world.clock.move_to(THURSDAY + timedelta(minutes=1))
    assert run.tick().row.status == "announced"
    assert [point["code"] for point in run.view("operator")["readiness"]] == ["on_hold"]
    for who in (None, "S1", "operator", "regulator"):
        assert [world.browser(who).get(path, follow=True).status_code for path in ("/", f"/auctions/{run.id}/")] == [
            200
        ] * 2
    assert run.post("operator", "start", {"at": (THURSDAY + DAY).isoformat(), **WHY}).status_code == 409
    assert "had to be announced by" in errors(run.form("operator", "postpone-notice")(at=typed(THURSDAY + DAY), **WHY))
    run.do("operator", "postpone-notice", at=typed(THURSDAY + 5 * DAY), **WHY)
    assert run.until("submission").row.starts_at == THURSDAY + 5 * DAY
    assert run.row.publish_at == THURSDAY + 5 * DAY + timedelta(hours=6)
    assert run.lot("S1")["opening_quantity"] == 40
    page = " ".join(first_page(run.until("finished")).split())
    assert ("Notice 2 put the auction on hold." in page, "Notice 3 moved the start" in page) == (True, True)
    assert_verifies(run)


def test_deadlines_follow_the_new_start_and_members_are_told(world):
    run = world.announced(real=True)
    world.clock.move_to(THURSDAY - timedelta(minutes=30))
    assert declare(run, "S1", quantity=30).status_code == 409
    run.do("operator", "postpone-notice", at=typed(THURSDAY + timedelta(hours=1)), **WHY)
    assert "Notice 2: the auction now starts at" in str(run.view("S1")["messages"])
    assert declare(run, "S1", quantity=30).status_code == 201


@pytest.mark.parametrize(
    ("start", "cause"),
    [
        (THURSDAY - DAY, "only make the start later"),
        (THURSDAY, "only make the start later"),
        (THURSDAY + 2 * DAY, "not on a trading day"),
        (THURSDAY.replace(year=2041), "no longer traded"),
    ],
)
def test_a_start_that_cannot_be(world, start, cause):
    run = world.announced(real=True)
    assert cause in errors(run.form("operator", "postpone-notice")(at=typed(start), waiver="A sample", **WHY))
    assert run.journal()[-1]["action"] == "announced"


def test_an_amended_lot_needs_its_quantities_again_and_the_others_keep_theirs(world):
    steps = [{"member": "CUR", "quantity": 50}, {"member": "CUR", "quantity": 5, "price": "40.00"}]
    run = world.announced(lot(demand=steps), lot(QUARTER), real=True)
    assert "Nothing was changed" in errors(amend(run))
    assert "cannot buy above the reserve price" in errors(amend(run, price_0="39.00"))
    stale = run.form("operator", "hold-notice")
    assert amend(run, price_0="56,00", quantity_0=45).status_code == 302
    assert "Another notice" in errors(stale(**WHY))
    year, quarter = run.view("S1")["lots"]
    assert (year["reserve_price"], year["notice_quantity"], year["step_quantity"]) == ("56.00", 45, 5)
    assert (year["declared"], quarter["declared"]) == ([], [{"price": "60.00", "quantity": 40}])
    run.do(
        "operator", "enter-quantity", member="S1", lot=YEAR, side="sell", quantity=45, received_at="2027-03-15T09:00"
    )
    run.do("operator", "enter-closing-prices", price_0="53.00")
    run.until("submission").bid("S1", 0, {"55.00": 45})
    assert run.bid("S2", 40).json()["receipt"]["status"] == "rejected"
    assert (run.until("finished").lot("S1")["price"], run.lot("S1")["awarded"]) == ("55.00", 45)
    files = unzipped(download(run, "report.zip"))
    assert table(files, "lots", "reserve_price", "demand", "supply") == [("56.00", 50, 45), ("60.00", 50, 80)]
    assert_verifies(run)


def test_new_conditions_change_every_lot(world):
    run = world.announced(lot(), lot(QUARTER), real=True)
    amend(run, conditions="Sample conditions")
    assert [one["declared"] for one in run.view("S1")["lots"]] == [[], []]


def test_a_late_amendment_needs_a_waiver_and_leaves_time_to_declare(world):
    run = world.announced(lot(), lot(QUARTER), real=True)
    world.clock.move_to(THURSDAY - DAY)
    assert "had to be announced by" in errors(amend(run, limit_0=20))
    assert amend(run, limit_0=20, waiver="A sample").status_code == 302
    world.clock.move_to(THURSDAY - timedelta(minutes=61))
    assert "no time to declare again" in errors(amend(run, limit_0=10, waiver="A sample"))


def test_a_second_person_reads_the_new_terms_before_they_hold(world):
    run = world.announced(lot(), lot(QUARTER), real=True, second_operator=True)
    amend(run, price_1="61.00")
    request = Approval.objects.get()
    assert f"{QUARTER}: The CUR buys 50 @ 61.00" in world.browser("regulator").get(request.get_absolute_url()).text
    assert run.lot("S1", 1)["reserve_price"] == "60.00"
    answer(world, "regulator", request)
    assert run.lot("S1", 1)["reserve_price"] == "61.00"
    assert_verifies(run)


def test_no_notice_once_it_has_started(world):
    run = world.open(lot(), lot(QUARTER), real=True)
    assert amend(run, price_0="61.00").status_code == 409
    assert run.form("operator", "hold-notice")(**WHY).status_code == 409
    assert run.form("operator", "postpone-notice")(at=typed(THURSDAY + 5 * DAY), **WHY).status_code == 409
