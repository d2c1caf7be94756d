"""Frozen web processes."""

import time

import pytest

from tests.faults.drill import LAST_SENT, Drill
from tests.faults.rig import freeze, thaw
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


def test_a_process_that_thaws_just_after_the_deadline_loses_none_of_the_bids_that_it_held(rig):
    drill, frozen = Drill(rig, 8), rig.webs[0]
    drill.schedule((LAST_SENT,) * 6)
    drill.wait_till(2)
    freeze(frozen)
    drill.wait_till(-1)  # the proxy has sent them on by now, too late, and the process has not yet been given up
    thaw(frozen)
    drill.verdict()
    drill.finish()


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
