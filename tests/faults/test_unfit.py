"""Web processes that run and cannot serve: a wrong clock, a slow start, no open files."""

import resource
import socket
from contextlib import ExitStack

import psutil
import pytest

from tests.faults.drill import LAST_SENT, Drill
from tests.support.terms import bid
from tests.support.waiting import wait_until

pytestmark = pytest.mark.full("nginx")
SPREAD = (7, 6, 5, 4, 3, LAST_SENT)


def health(drill, web):
    return drill.run.view(url=web.url)["health"]


def test_control_with_fit_processes_nothing_is_suspended(rig):
    drill = Drill(rig, 8)
    drill.schedule(SPREAD)
    assert not drill.verdict().suspended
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
