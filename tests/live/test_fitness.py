from datetime import timedelta

from django.utils import timezone

from auction_platform.live.arrivals import Arrivals
from auction_platform.live.models import Fault
from auction_platform.live.monitoring import fitness


def test_a_bid_held_for_half_a_minute_is_a_fault_and_a_queue_that_moves_is_not(monkeypatch):
    def check_after(seconds):
        clock[0] += seconds
        return process.check()

    clock, arrivals, now = [0.0], Arrivals(), timezone.now()
    monkeypatch.setattr(fitness, "monotonic", lambda: clock[0])
    process = fitness.Fitness(arrivals)
    with arrivals.stamp(now):
        with arrivals.stamp(now - timedelta(seconds=1)):
            assert [check_after(seconds) for seconds in (60, 29)] == [Fault.NONE] * 2
        assert [check_after(seconds) for seconds in (29, 29, 2)] == [Fault.NONE, Fault.NONE, Fault.STUCK]
    assert check_after(1) == Fault.NONE
