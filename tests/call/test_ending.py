import hashlib
from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from auction_platform.call.actions import draws
from auction_platform.live.clock.watchdog import Watchdog
from auction_platform.market.models import TradingAccount
from tests.call.support import monday, open_call
from tests.support.world import codes, errors

SECOND, INSTANT = timedelta(seconds=1), timedelta(microseconds=1)


@pytest.fixture
def run(world, monkeypatch):
    """A call of a minute from 09:00, whose every end is drawn 20 seconds before the latest."""
    monkeypatch.setattr(draws.secrets, "randbelow", lambda bound: 10_000)
    return open_call(world)


def test_ends_are_spread_over_the_last_thirty_seconds(world):
    ends = {open_call(world).secret_end for _ in range(12)}
    assert len(ends) > 8
    assert all(monday("09:00:30") <= end < monday("09:01") for end in ends)


def test_the_watchdog_closes_the_call_and_the_commitment_is_opened(run, monkeypatch):
    monkeypatch.setattr("auction_platform.live.background.close_old_connections", lambda: None)
    timers = set()
    monkeypatch.setattr("auction_platform.live.clock.watchdog.set_timer", lambda auction_id, due_at: timers.add(due_at))
    [sealed] = run.view("S1")["draws"]
    run.wait(39)
    for moment, phase in ((monday("09:00:40") - INSTANT, "call"), (monday("09:00:40"), "validation")):
        run.world.clock.move_to(moment)
        run.world.beat()
        Watchdog().patrol()
        assert run.row.phase == phase
    assert timers == {monday("09:01")}
    [opened] = run.view("S1")["draws"]
    assert datetime.fromisoformat(opened["end"]) == monday("09:00:40")
    assert hashlib.sha256(f"{run.id} {opened['end']} {opened['salt']}".encode()).hexdigest() == sealed["commitment"]


def test_the_stamp_decides_before_the_watchdog_has_come(run):
    end = run.secret_end
    run.wait(39).world.clock.shift(2 * SECOND)
    assert run.send("R1", "buy", 1, "50.00", arrived_at=end - INSTANT).status_code == 201
    assert codes(run.send("R2", "buy", 1, "50.00", arrived_at=end)) == ["outside_call"]
    assert run.row.call_ended_at is None


def test_the_price_waits_for_an_order_that_came_in_time(run):
    run.order("S1", "sell", 4, "50.00")
    with run.wait(39).world.arrivals.stamp() as stamp:
        assert run.wait(3).view("S1")["result"] is None
        run.order("R1", "buy", 4, "50.00", arrived_at=stamp)
    assert run.tick().view("S1")["result"]["quantity"] == 4


def test_a_retry_after_the_drawn_end_waits_for_its_order_which_came_in_time(run):
    with run.wait(39).world.arrivals.stamp() as stamp:
        run.world.clock.shift(2 * SECOND)
        assert run.send("R1", "buy", 4, "50.00", key="k").json()["code"] == "not_yet"
        order = run.order("R1", "buy", 4, "50.00", key="k", arrived_at=stamp)
    assert run.order("R1", "buy", 4, "50.00", key="k") == order
    assert codes(run.tick().send("R2", "buy", 4, "50.00", key="k")) == ["outside_call"]


def test_an_extension_draws_again_and_the_old_end_no_longer_counts(run):
    assert codes(run.post("operator", "extend", {"reason": "r", "seconds": 120})) == ["not_five_minutes"]
    run.wait(29).do("operator", "call-extend", reason="Volatility")
    assert (run.row.phase_ends_at, run.secret_end) == (monday("09:06"), monday("09:05:40"))
    run.wait(40).order("R1", "buy", 1, "50.00")
    assert [draw["end"] for draw in run.view("R1")["draws"]] == [None, None]
    ends = [datetime.fromisoformat(draw["end"]) for draw in run.until("validation").view("R1")["draws"]]
    assert ends == [monday("09:00:40"), monday("09:05:40")]


def test_no_extension_in_the_last_thirty_seconds(run):
    assert codes(run.wait(30).post("operator", "extend", {"reason": "r", "seconds": 300})) == ["too_late_to_extend"]


def test_an_extension_must_fit_the_session(world):
    world.clock.move_to(monday("08:55"))
    run = open_call(world, occasion="opening")
    assert codes(run.post("operator", "extend", {"reason": "r", "seconds": 300})) == ["outside_window"]
    assert len(run.view("S1")["draws"]) == 1


def test_a_suspension_outlasts_the_drawn_end_and_resuming_draws_again(run):
    run.order("S1", "sell", 4, "50.00")
    run.wait(35).post("operator", "suspend", {"reason": "A fault"})
    assert codes(run.wait(60).send("R1", "buy", 4, "50.00")) == ["outside_call"]
    assert run.view("operator")["draws"][0]["end"] is None
    run.post("operator", "resume", {"reason": "Mended"})
    assert run.secret_end == timezone.now() + 40 * SECOND
    run.order("R1", "buy", 4, "50.00")
    assert run.until("validation").view("R1")["result"]["quantity"] == 4


def test_a_suspension_just_after_the_drawn_end_does_not_reopen_the_call(run):
    run.wait(39).world.clock.shift(2 * SECOND)
    run.world.beat()
    run.post("operator", "suspend", {"reason": "Too late"})
    run.post("operator", "resume", {"reason": "Go on"})
    assert codes(run.send("R1", "buy", 4, "50.00")) == ["outside_call"]
    assert (run.tick().row.phase, run.row.call_ended_at) == ("validation", monday("09:00:40"))


def test_an_outage_over_the_end_suspends_the_call_and_gives_its_time_back(run):
    run.wait(20).world.clock.shift(60 * SECOND)
    assert (run.tick().row.status, run.row.stop_cause) == ("suspended", "outage")
    run.post("operator", "resume", {"reason": "Back"})
    run.order("R1", "buy", 4, "50.00")
    assert run.view("R1")["call_ended_at"] is None
    assert run.until("validation").view("R1")["orders"][0]["filled"] == 0


@pytest.mark.parametrize("has_timer_fired", [False, True])
def test_what_is_allowed_after_the_drawn_end_does_not_depend_on_the_timer(run, has_timer_fired):
    account = TradingAccount.objects.create(member=run.world.users["S1"].member, code="S1-P")
    choose = run.form("S1", "call-account")
    run.wait(39).world.clock.shift(2 * SECOND)
    if has_timer_fired:
        run.tick()
    assert "The call has ended" in errors(choose(account=account.code))
    assert run.post("operator", "extend", {"reason": "r", "seconds": 300}).status_code == 409


def test_no_answer_in_the_last_thirty_seconds_depends_on_an_end_that_has_not_passed(run):
    def answers():
        sent = [("extend", {"reason": "r", "seconds": 300}), ("resume", {"reason": "r"}), ("validate", None)]
        return [run.post("operator", route, body).json() for route, body in sent]

    run.wait(35)
    before = answers()
    run.row.draws.update(end=monday("09:00:59"))
    assert answers() == before
    assert [answer["code"] for answer in before] == ["cannot_extend", "wrong_status", "no_result_yet"]
