"""A standby takes over."""

import time

import pytest

from tests.faults.drill import LAST_SENT, SELLERS, Drill
from tests.faults.rig import freeze
from tests.support.waiting import wait_until

pytestmark = pytest.mark.full("nginx")
WITH_STANDBY = True


def test_control_a_standby_that_lags_and_is_not_promoted_suspends_nothing(rig):
    rig.set_standby(synchronous=False)
    drill = Drill(rig, 8)
    freeze(rig.standby)
    drill.schedule((7, 6, 5, 4, 3, LAST_SENT))
    assert not drill.verdict().suspended
    drill.finish()


@pytest.mark.parametrize("restarted", [False, True], ids=["processes go on", "processes are restarted"])
def test_a_standby_promoted_without_two_bids_suspends_and_their_receipts_go_on_record(rig, restarted):
    rig.set_standby(synchronous=False)
    drill = Drill(rig, 20)
    for who in SELLERS[2:]:
        drill.send(who)
    rig.standby.cut_off()
    lost = {who: drill.send(who).json()["receipt"] for who in SELLERS[:2]}
    rig.database.kill()
    for web in rig.webs if restarted else ():
        web.kill()
    rig.promote_standby()
    rig.revive()
    wait_until(lambda: drill.journal("database_went_back"), "the site to notice")
    assert drill.state()[:2] == ("suspended", "submission")
    rig.heal()
    assert any("may be missing" in message["headline"] for message in drill.run.view("S1")["messages"])

    assert drill.hand_in_receipts() == list(lost.values())
    told = [message["headline"] for message in drill.run.view()["messages"] if message["member"] == "S1"]
    assert "holds a signed receipt" in told[0]
    assert [entry["id"] for entry in drill.journal("receipt_missing")] == [receipt["id"] for receipt in lost.values()]
    drill.finish()
    assert len(drill.journal("database_went_back")) == len(drill.journal("suspended")) == 1
    rig.replace_standby()


def test_a_frozen_primary_does_not_hold_up_suspend_once_its_standby_is_promoted(rig):
    rig.set_standby(synchronous=True)
    drill = Drill(rig, 600)
    for who in SELLERS:
        drill.send(who)
    freeze(rig.database)
    rig.promote_standby()
    pressed_at = time.monotonic()
    answer = drill.run.post("operator", "suspend", {"reason": "The primary is frozen"})
    assert time.monotonic() - pressed_at < 30
    assert drill.state()[:2] == ("suspended", "submission"), answer.text
    rig.heal()
    assert (drill.counted(), drill.journal("database_went_back")) == (set(SELLERS), [])
    assert drill.run.post("operator", "cancel", {"reason": "The drill is over"}).status_code == 200
    drill.verify()
    rig.replace_standby()
