"""Requests outside submission have a limit of their own, and never use up the round's."""

import pytest

from auction_platform.live.receiving import intake
from tests.call.support import announced


@pytest.fixture(autouse=True)
def small_limits(monkeypatch):
    monkeypatch.setattr(intake, "MAX_BIDS_PER_ROUND", 3)


def statuses(send, times=4):
    return [send().status_code for _ in range(times)]


def test_bids_before_submission_leave_the_rounds_limit_whole(world):
    run = world.announced().until("initial_information")
    assert statuses(lambda: run.bid("S1", 40)) == [422, 422, 422, 429]
    run.until("submission")
    assert statuses(lambda: run.bid("S1", 40)) == [201, 201, 201, 429]


def test_bids_during_a_suspension_leave_the_rounds_limit_whole(world):
    run = world.open()
    assert run.bid("S1", 40).status_code == 201
    run.wait(1).do("operator", "suspend", reason="A pause")
    assert statuses(lambda: run.bid("S1", 40)) == [422, 422, 422, 429]
    run.wait(1).do("operator", "resume", reason="Go on")
    assert statuses(lambda: run.bid("S1", 40)) == [201, 201, 429, 429]


def test_orders_before_the_call_leave_its_limit_whole(world):
    run = announced(world, starts_at="2027-03-15T09:10:00+01:00")
    assert statuses(lambda: run.send("S1", "sell", 5, "50.00")) == [422, 422, 422, 429]
    run.until("call")
    assert statuses(lambda: run.send("S1", "sell", 5, "50.00")) == [201, 201, 201, 429]


def test_the_limit_does_not_answer_for_a_bid_that_came_in_time_and_still_waits(world):
    run = world.announced().until("initial_information")
    statuses(lambda: run.bid("S1", 40))
    run.until("submission").wait(29)
    with world.arrivals.stamp():
        assert run.wait(2).bid("S1", 40, key="retried").json()["code"] == "not_yet"
