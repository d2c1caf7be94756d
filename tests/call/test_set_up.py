import pytest
from django.urls import reverse

from auction_platform.call.models import CallAuction
from tests.call.support import APPROVAL, TERMS, CallRun, announced, draft, monday, open_call, submit
from tests.support.world import codes, errors


@pytest.mark.parametrize(
    ("changes", "field"),
    [
        ({"book": "closed"}, "notice"),
        ({"method": "lowest"}, "notice"),
        ({"min_price": "2.00", "max_price": "1.00"}, "max_price"),
        ({"min_quantity": 2, "max_quantity": 1}, "max_quantity"),
        ({"supervised": False}, "supervised"),
        ({"occasion": "block"}, "occasion"),
        ({"contracts": ["FPB Q1-28", "fpb q1-28"]}, "contracts"),
        ({"contracts": ["FPB Q1-28", "FPB Q2-28"], "reference_price": None}, "reference_price"),
        ({"members": ["S1"]}, "members"),
        ({"practice": True, "members": ["nobody"]}, "members[0]"),
        ({"call_seconds": 30}, "call_seconds"),
    ],
)
def test_impossible_terms_are_refused_by_field(world, changes, field):
    answer = world.api("operator", "POST", "auctions/", {**TERMS, **changes})
    assert (answer.status_code, [error["field"] for error in answer.json()["errors"]]) == (400, [field])


@pytest.mark.parametrize(
    ("occasion", "start", "advice"),
    [
        ("opening", "09:30", "16 Mar 2027, 08:00"),
        ("closing", "16:59:30", "15 Mar 2027, 17:00"),
        ("volatility", "18:29:01", "16 Mar 2027, 08:00"),
    ],
)
def test_a_call_outside_its_part_of_the_session_is_told_when_it_could_run(world, occasion, start, advice):
    answer = draft(world, occasion=occasion, starts_at=monday(start).isoformat()).post("operator", "announce")
    assert codes(answer) == ["outside_window", "could_run"]
    assert advice in answer.json()["detail"]


def test_a_closing_call_clears_on_the_next_day(world):
    run = announced(world, occasion="closing", starts_at=monday("17:00").isoformat()).until("call")
    run.order("R1", "buy", 1, "50.00")
    run.order("S1", "sell", 1, "50.00")
    trade = run.validated().view("operator")["trades"][0]
    assert (trade["trade_date"], trade["clearing_date"]) == ("2027-03-15", "2027-03-16")


def test_a_call_that_missed_its_window_does_not_open(world):
    world.clock.move_to(monday("08:00"))
    run = announced(world, occasion="opening", starts_at=monday("08:50").isoformat())
    world.clock.move_to(monday("09:00"))
    assert [point["code"] for point in run.tick().view("operator")["readiness"]] == ["too_late_to_open"]
    assert run.row.status == "announced"


def test_a_practice_call_runs_at_night_for_its_members_and_makes_no_trades(world):
    world.clock.move_to(monday("23:00"))
    run = open_call(world, practice=True, supervised=False, members=["R1", "S1"])
    run.order("R1", "buy", 1, "50.00")
    run.order("S1", "sell", 1, "50.00")
    assert run.send("S2", "sell", 1, "50.00").status_code == 404
    assert (run.until("finished").view("S1")["result"]["quantity"], run.trades()) == (1, [])


def test_the_console_saves_and_edits_a_draft_once(world):
    fields = {**APPROVAL, "name": "Sample", "occasion": "volatility", "contracts": "fpb q1-28 + FPB Q2-28"}
    assert "needs a reference price" in errors(submit(world, "operator", "admin:call_callauction_add", **fields))
    assert submit(world, "operator", "admin:call_callauction_add", **fields, reference_price="50,5").status_code == 302
    run = CallRun(world, CallAuction.objects.get().pk)
    first, second = (run.form("operator", "admin:call_callauction_change") for _ in range(2))
    assert first(**fields, reference_price="51").status_code == 302
    assert "saved since" in errors(second(**fields, reference_price="52"))
    view = run.do("operator", "announce").view("S1")
    assert (view["contracts"], view["reference_price"]) == (["FPB Q1-28", "FPB Q2-28"], "51.00")
    assert "FPB Q1-28 + FPB Q2-28" in world.browser("operator").get(reverse("admin:call_callauction_changelist")).text
