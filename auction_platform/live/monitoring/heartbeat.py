"""A web process proves once a second that it can store bids, and says how far it has stored them."""

import os
import socket
import threading
from datetime import datetime, timedelta

from django.db import transaction
from django.db.models import Min
from django.utils import timezone

from ...auctions.models import Auction, Status
from ...journal.keys import signing_key
from ...rules import outages
from ..arrivals import Arrivals
from ..models import Uptime
from ..pushing.presence import present_here

KEPT_FOR = timedelta(days=400)
DRAIN_POLL_SECONDS = 0.02


class Heartbeat:
    def __init__(self, arrivals: Arrivals) -> None:
        self._arrivals = arrivals
        self._failed = threading.Event()
        self._run: Uptime | None = None

    def report_failure(self) -> None:
        """A bid could not be stored. Call this while its stamp is still held."""
        self._failed.set()

    def beat(self, read_to: datetime, *, last: bool = False) -> datetime:
        """read_to is a time before which every request that reached the process has been stamped."""
        drained_to = self._arrivals.drained_to(read_to)
        run, now = self._run, timezone.now()
        broken = self._failed.is_set() or (run is not None and now - run.beat_at > outages.TOLERATED_OUTAGE)
        self._failed.clear()
        fields = {"beat_at": now, "drained_to": drained_to, "stopped": last, "present": present_here()}
        try:
            signing_key()  # without it no bid can be acknowledged
            if run and not broken and Uptime.objects.filter(pk=run.pk).update(**fields):
                run.beat_at = now
            else:
                self._run = self._begin_run(run, Uptime(process=process_name(), started_at=now, **fields))
        except Exception:
            self._failed.set()
            raise
        return drained_to

    @staticmethod
    def _begin_run(old: Uptime | None, new: Uptime) -> Uptime:
        with transaction.atomic():
            if old:
                Uptime.objects.filter(pk=old.pk).update(broken=True)
            Uptime.objects.filter(beat_at__lt=new.beat_at - KEPT_FOR).delete()
            new.save()
        return new


def process_name() -> str:
    return f"{socket.gethostname()[:80]}:{os.getpid()}"


def seconds_to_next_beat(drained_to: datetime) -> float:
    """A second, or less when a deadline is near, since its phase cannot close before the next beat."""
    deadlines = Auction.objects.filter(status=Status.RUNNING, due_at__gt=drained_to)
    deadline = deadlines.aggregate(next=Min("due_at"))["next"]
    pause = min(outages.BEAT_INTERVAL, deadline - timezone.now()) if deadline else outages.BEAT_INTERVAL
    return max(pause.total_seconds(), DRAIN_POLL_SECONDS)


def uptimes_since(start: datetime) -> list[outages.Uptime]:
    rows = Uptime.objects.filter(beat_at__gte=start - outages.TOLERATED_OUTAGE)
    return [
        outages.Uptime(*row) for row in rows.values_list("started_at", "beat_at", "drained_to", "stopped", "broken")
    ]
