from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.live.clock import timers


@pytest.mark.parametrize(("late_by", "waits"), [(0.005, False), (0.5, True)], ids=["just due", "held up"])
def test_a_timer_that_waits_for_a_bid_hurries_only_just_after_the_deadline(world, monkeypatch, late_by, waits):
    set_for = []
    monkeypatch.setattr(timers, "set_timer", lambda auction_id, due_at: set_for.append(due_at))
    run = world.open().wait(29.6)
    with world.arrivals.stamp():
        world.clock.move_to(run.row.due_at + timedelta(seconds=late_by))
        world.beat()
        timers.advance(str(run.id))

    [looks_again_at] = set_for
    assert (looks_again_at > timezone.now()) is waits
