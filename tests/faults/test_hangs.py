"""Web processes that are there and cannot serve."""

import resource
import socket
import time
from contextlib import ExitStack

import psutil
import pytest

from tests.faults.drill import LAST_SENT, Drill
from tests.faults.rig import freeze
from tests.support.terms import bid
from tests.support.waiting import wait_until

pytestmark = pytest.mark.full("nginx")
SPREAD = (7, 6, 5, 4, 3, LAST_SENT)


def health(drill, web):
    return drill.run.view(url=web.url)["health"]


def test_control_without_a_fault_nothing_is_suspended(rig):
    drill = Drill(rig, 8)
    drill.schedule(SPREAD)
    assert not drill.verdict().suspended
    drill.finish()


def test_a_frozen_process_is_passed_over_within_seconds_and_is_an_outage(rig):
    drill, (frozen, other) = Drill(rig, 15), rig.webs
    freeze(frozen)  # too early for its last heartbeat alone to forbid the close
    drill.schedule((12, 12, 10, 10, 8, 8))
    # A script's bid without a key is handed on too, under a key of the proxy's.
    keyless = [drill.run.post("S1", "bids", bid(0, {"55.00": 10}), timeout=10) for _ in range(2)]
    assert [answer.status_code for answer in keyless] == [201, 201]
    verdict = drill.verdict()
    assert (verdict.stop_cause, verdict.without_a_bid) == ("outage", [])
    assert health(drill, other)["hung_processes"] == 1
    drill.finish()
    assert len(drill.journal("bid")) == 8  # the frozen process's copies changed nothing when it thawed


def test_a_process_frozen_with_the_auctions_lock_does_not_hold_up_suspend(rig):
    drill, frozen = Drill(rig, 8), rig.webs[0]
    with rig.connect() as holder:
        holder.execute("LOCK TABLE cur_bid IN SHARE MODE")  # a bid waits here, after it has locked the auction
        with pytest.raises(OSError, match="timed out"):
            drill.run.post("S1", "bids", bid(0, {"55.00": 10}), url=frozen.url, timeout=0.5)
        blocked = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND strpos(query, 'cur_bid') > 0"
        wait_until(lambda: rig.query(blocked), "the bid to hold the lock")
        freeze(frozen)
    pressed_at = time.monotonic()
    answer = drill.run.post("operator", "suspend", {"reason": "Nothing answers"})
    assert time.monotonic() - pressed_at < 30
    assert answer.json().get("status") == "suspended" or answer.status_code == 409, answer.text  # 409: by itself
    assert drill.state()[:2] == ("suspended", "submission")
    drill.finish()


@pytest.mark.parametrize("step", [-60, 60])
def test_a_process_whose_clock_steps_takes_no_bids_and_says_so(rig, step):
    drill, (wrong, other) = Drill(rig, 8), rig.webs
    rig.step_clock(wrong, step)
    drill.schedule(SPREAD)
    wait_until(lambda: rig.site.request("GET", "/health/ready", url=wrong.url).json().get("fault") == "clock", "it")
    refused = drill.run.post("S1", "bids", bid(10), url=wrong.url)
    assert (refused.status_code, "clock is wrong" in refused.json()["detail"]) == (503, True)
    assert "clock disagrees" in wrong.output
    assert drill.verdict().without_a_bid == []
    assert drill.seconds_left() < 0  # a clock that is ahead ends nothing early
    assert health(drill, other)["clock_offset_ms"] > 59_000
    drill.finish()
    assert {entry["receipt"]["status"] for entry in drill.journal("bid")} == {"accepted"}


def test_a_process_that_restarts_across_the_deadline_swallows_no_bid(rig):
    drill, restarted = Drill(rig, 8), rig.webs[0]
    assert restarted.stop() == 0
    with rig.connect() as holder:
        holder.execute("LOCK TABLE django_migrations")  # so that it is still starting at the deadline
        starting = drill.in_the_background(restarted.start)
        drill.schedule((LAST_SENT,) * 6)
        blocked = "SELECT 1 FROM pg_stat_activity WHERE wait_event_type = 'Lock' AND query LIKE '%django_migrations%'"
        wait_until(lambda: rig.query(blocked), "it to migrate")
        assert not restarted.is_listening()
        assert not drill.verdict().suspended
    starting.result()
    drill.finish()


def test_a_process_raises_its_file_limit_and_running_out_is_an_outage(rig):
    web, (soft, hard) = rig.webs[0], resource.getrlimit(resource.RLIMIT_NOFILE)
    web.stop()
    resource.setrlimit(resource.RLIMIT_NOFILE, (256, hard))
    try:
        web.start()
    finally:
        resource.setrlimit(resource.RLIMIT_NOFILE, (soft, hard))
    process = psutil.Process(web.process.pid)
    limits = process.rlimit(resource.RLIMIT_NOFILE)
    assert limits[0] == min(hard, 65_536)

    rig.heal()
    drill = Drill(rig, 8)
    process.rlimit(resource.RLIMIT_NOFILE, (100, hard))
    with ExitStack() as crowd:
        for _ in range(100):
            crowd.enter_context(socket.create_connection(("127.0.0.1", web.port)))
        drill.schedule(SPREAD)
        assert drill.verdict().stop_cause == "outage"
        assert "run out of open files" in web.output
    process.rlimit(resource.RLIMIT_NOFILE, limits)
    drill.finish()
