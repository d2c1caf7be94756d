from datetime import UTC, datetime, timedelta

import pytest

from auction_platform.rules.outages import Reach, Uptime, is_drained, resumed_length, trouble_began, unreachable_since

OPENS = datetime(2027, 3, 18, 10, tzinfo=UTC)


def at(seconds):
    return OPENS + timedelta(seconds=seconds)


def up(start, last_beat, drained=None, **state):
    return Uptime(at(start), at(last_beat), at(last_beat if drained is None else drained), **state)


@pytest.mark.parametrize(
    ("uptimes", "began"),
    [
        pytest.param([up(-9, 101)], None, id="healthy"),
        pytest.param([up(-9, 20, broken=True), up(25, 101)], None, id="five seconds are tolerated"),
        pytest.param([up(-9, 20, broken=True), up(25.1, 101)], 20, id="more are not"),
        pytest.param([up(-9, 20, broken=True), up(23, 40, broken=True), up(43, 101)], 20, id="short outages add up"),
        pytest.param([up(-9, 20), up(-9, 101)], None, id="another process covers an early death"),
        pytest.param([up(-9, 92), up(-9, 101)], 92, id="but not one in the last ten seconds"),
        pytest.param([up(-9, 92, drained=85), up(-9, 101)], 85, id="which goes back to its oldest waiting bid"),
        pytest.param([up(-9, 95, stopped=True), up(-9, 101)], None, id="an orderly stop is no failure"),
        pytest.param([up(-9, 95, stopped=True), up(97, 101)], 95, id="unless nothing else was up"),
        pytest.param([up(-9, 88, broken=True), up(91, 101)], 88, id="an outage that reaches into the last ten"),
        pytest.param([up(-9, 100.5, broken=True), up(101, 101)], None, id="a failure after the drain"),
        pytest.param([], 0, id="no process at all"),
    ],
)
def test_when_a_phase_of_100_seconds_may_close(uptimes, began):
    assert trouble_began(uptimes, at(0), at(100), now=at(102)) == (None if began is None else at(began))


def test_a_busy_process_is_waited_for_and_a_dead_one_is_not():
    assert not is_drained([up(0, 130, drained=99.6)], at(100), now=at(131))
    assert is_drained([up(0, 130, drained=100)], at(100), now=at(131))
    assert is_drained([up(0, 99)], at(100), now=at(104.1))


@pytest.mark.parametrize(("left", "whole", "given"), [(200, 600, 200), (3, 600, 60), (3, 20, 20), (45, 20, 45)])
def test_resuming_gives_what_was_left_and_at_least_a_minute(left, whole, given):
    assert resumed_length(timedelta(seconds=left), timedelta(seconds=whole)) == timedelta(seconds=given)


@pytest.mark.parametrize(
    ("hung_at", "drained", "began"),
    [
        pytest.param(101, 20, 20, id="still frozen at the deadline"),
        pytest.param(91, 20, 20, id="or within the last ten seconds"),
        pytest.param(89, 20, None, id="but not if it was ended before them"),
        pytest.param(110, 100.5, None, id="nor if it froze after the drain"),
    ],
)
def test_a_frozen_process_is_an_outage_for_as_long_as_bids_can_go_to_it(hung_at, drained, began):
    uptimes = [up(-9, drained, hung_at=at(hung_at)), up(-9, 111)]
    assert trouble_began(uptimes, at(0), at(100), now=at(111)) == (None if began is None else at(began))


def reach(since, until, **state):
    return Reach(at(since), at(until), **state)


@pytest.mark.parametrize(
    ("reaches", "began"),
    [
        pytest.param([reach(-9, 100)], None, id="healthy"),
        pytest.param([reach(-9, 99.9)], 99.9, id="no probe has been sent since the deadline"),
        pytest.param([reach(-9, 20), reach(25, 100)], None, id="five seconds are tolerated"),
        pytest.param([reach(-9, 20), reach(25.1, 100)], 20, id="more are not"),
        pytest.param([reach(-9, 93), reach(93.6, 100)], 93, id="nor is any failure in the last ten"),
        pytest.param([reach(-9, 93), reach(-9, 100)], None, id="unless another process's probes came through"),
        pytest.param([reach(-9, 80), reach(80, 98, slow=True), reach(98, 100)], None, id="slow, and well in time"),
        pytest.param([reach(-9, 98), reach(98, 101, slow=True), reach(101, 102)], 98, id="slow at the deadline"),
        pytest.param([], 0, id="no probe ever came through"),
    ],
)
def test_when_the_probes_let_a_phase_of_100_seconds_close(reaches, began):
    assert unreachable_since(reaches, at(0), at(100)) == (None if began is None else at(began))
