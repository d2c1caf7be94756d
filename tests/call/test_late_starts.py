"""A call runs only at a time that members were told."""

from datetime import timedelta

import pytest

from auction_platform.market.models import Member
from tests.call.support import (
    announced,
    approve,
    decide_deal,
    enter_prices,
    led_to,
    monday,
    open_call,
    record_deal,
    request_block,
)
from tests.support.world import codes, errors


def readiness(run):
    return [point["code"] for point in run.view("operator")["readiness"]]


def postponed(run, start):
    return run.form("operator", "call-postpone")(at=f"2027-03-{start}", reason="The price was missing")


def resuming_at(run, start):
    return run.form("operator", "resume")(at=f"2027-03-{start}", reason="Mended")


@pytest.fixture
def missed_block(world):
    """Announced for 09:10 to 09:15, and held up until 15:00."""
    enter_prices(world, reference_price="50.00")
    run = led_to(world, approve(world, request_block(world)))
    Member.objects.filter(code="S1").update(in_good_standing=False)
    world.clock.move_to(monday("09:10"))
    run.tick()
    world.clock.move_to(monday("15:00"))
    Member.objects.filter(code="S1").update(in_good_standing=True)
    return run.tick()


def test_a_block_that_missed_its_time_is_announced_again_with_five_minutes(missed_block):
    run = missed_block
    assert (run.row.status, readiness(run)) == ("announced", ["start_is_late"])
    assert "Set a new start" in run.page("operator", "call-panel").text
    assert "at least five minutes" in errors(postponed(run, "15T15:04:59"))
    assert postponed(run, "15T15:05").status_code == 302
    view = run.view("R1")
    assert (view["starts_at"][11:16], view["announced_end"][11:16]) == ("14:05", "14:10")
    assert view["messages"][0]["headline"] == "The auction now starts at 15 Mar 2027, 15:05 CET."
    assert run.until("call").row.periods == [(monday("15:05"), monday("15:10"))]


def test_a_new_start_must_fit_the_session_and_may_be_in_pre_close(missed_block):
    assert "could start at 15 Mar 2027, 17:00" in errors(postponed(missed_block, "15T16:46"))
    assert "on the day announced" in errors(postponed(missed_block, "16T09:10"))
    assert postponed(missed_block, "15T17:00").status_code == 302
    assert missed_block.until("call").post("operator", "extend", {"reason": "r", "seconds": 300}).status_code == 200


@pytest.mark.parametrize(
    ("occasion", "late_by", "status"),
    [
        ("volatility", 300, "running"),
        ("volatility", 301, "announced"),
        ("volume", 301, "announced"),
        ("block", 60, "running"),
        ("block", 61, "announced"),
        ("practice", 3600, "running"),
    ],
)
def test_a_call_opens_by_itself_only_soon_after_its_time(world, occasion, late_by, status):
    enter_prices(world, reference_price="50.00")
    if occasion == "block":
        run = led_to(world, approve(world, request_block(world)))
    elif occasion == "volume":
        record_deal(world)
        run = led_to(world, decide_deal(world, "auction"))
    else:
        run = announced(world, practice=occasion == "practice")
    world.clock.move_to(run.row.starts_at + timedelta(seconds=late_by))
    assert run.tick().row.status == status


def test_a_call_that_only_waits_for_its_timer_cannot_be_postponed(world):
    run = announced(world, starts_at=monday("09:10").isoformat())
    assert "has not come yet" in errors(postponed(run, "15T10:00"))
    world.clock.move_to(monday("09:10:02"))
    assert "is opening" in errors(postponed(run, "15T10:00"))


def test_a_call_resumes_at_the_time_announced_which_every_page_shows(world):
    run = open_call(world)
    run.wait(10).post("operator", "suspend", {"reason": "A fault"})
    for too_late in ("15T18:29:01", "16T09:00"):
        assert "part of the session" in errors(resuming_at(run, too_late))
    assert resuming_at(run, "15T18:29").status_code == 302
    pages = [run.page(None, "auction"), run.page("operator", "call-panel")]
    assert all("The auction resumes at 15 Mar 2027, 18:29 CET." in page.text for page in pages)
    assert run.view("S1")["resumes_at"] == "2027-03-15T17:29:00.000000+00:00"
    world.clock.move_to(monday("18:29:01"))
    assert run.tick().row.periods[-1] == (monday("18:29:01"), monday("18:30:01"))
    assert len(run.view("S1")["draws"]) == 2


def test_no_trade_is_dated_after_the_last_trading_day(world):
    world.clock.move_to(monday("12:30"))
    suspended, ended = (open_call(world, contracts=["FPB D Tu16Mar-27"]) for _ in range(2))
    suspended.post("operator", "suspend", {"reason": "A fault"})
    ended.order("R1", "buy", 1, "50.00")
    ended.order("S1", "sell", 1, "50.00")
    ended.until("validation")
    assert "part of the session" in errors(resuming_at(suspended, "15T12:39:01"))
    world.clock.shift(timedelta(days=3))
    assert codes(suspended.post("operator", "resume", {"reason": "Mended"})) == ["too_late_to_open"]
    assert {trade["trade_date"] for trade in ended.validated().view("operator")["trades"]} == {"2027-03-15"}
