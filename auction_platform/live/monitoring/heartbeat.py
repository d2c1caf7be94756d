"""A web process proves once a second that it can store bids, and says how far it has stored them."""

import os
import socket
import threading
from dataclasses import dataclass
from datetime import datetime, timedelta

from django.conf import settings
from django.db import connection
from django.db.models import Exists, Min, OuterRef, Q, QuerySet
from django.db.models.expressions import RawSQL
from django.utils import timezone

from ...auctions.models import Auction, Status
from ...journal.keys import signing_key
from ...rules import outages
from ..arrivals import Arrivals
from ..database import SESSION_NAME
from ..models import Uptime
from ..pushing.presence import present_here

KEPT_FOR = timedelta(days=400)
DRAIN_POLL_SECONDS = 0.02


@dataclass(frozen=True)
class Timeline:
    name: str = ""  # each promotion of a standby begins a new one
    synchronous: bool = False


class Heartbeat:
    def __init__(self, arrivals: Arrivals) -> None:
        self.timeline = Timeline()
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
        fields.update(timeline=self.timeline.name, synchronous=self.timeline.synchronous)
        try:
            signing_key()  # without it no bid can be acknowledged
            if run and not broken and _own_runs().filter(pk=run.pk).update(**fields):
                run.beat_at = now
            else:
                self._run = self._begin_run(Uptime(started_at=now, **fields))
        except Exception:
            self._failed.set()
            raise
        return drained_to

    def _begin_run(self, new: Uptime) -> Uptime:
        """In no transaction, so that a process which freezes here holds no lock."""
        new.process, new.session, new.probes = process_name(), SESSION_NAME, bool(settings.PROBE_URL)
        new.save()
        if self._run:
            _own_runs().filter(pk=self._run.pk).update(broken=True)
        Uptime.objects.filter(beat_at__lt=new.beat_at - KEPT_FOR).delete()
        return new


def _own_runs() -> QuerySet[Uptime]:
    return Uptime.objects.filter(session=SESSION_NAME)


def note_hung_processes() -> None:
    """A dead process refuses a bid, which then goes to another at once. A frozen one takes it, and keeps it.

    PostgreSQL tells them apart, since a dead process's sessions end. Without it there is only one process.
    """
    if connection.vendor != "postgresql":
        return
    now = timezone.now()
    silent = Uptime.objects.filter(stopped=False, broken=False, beat_at__lt=now - outages.TOLERATED_OUTAGE)
    open_sessions = RawSQL("SELECT application_name FROM pg_stat_activity WHERE application_name <> ''", [])
    later_run = Uptime.objects.filter(session=OuterRef("session"), started_at__gt=OuterRef("started_at"))
    silent.filter(~Exists(later_run), session__in=open_sessions).update(hung_at=now)


def process_name() -> str:
    return f"{socket.gethostname()[:80]}:{os.getpid()}"


def seconds_to_next_beat(drained_to: datetime) -> float:
    """A second, or less when a deadline is near, since its phase cannot close before the next beat."""
    deadlines = Auction.objects.filter(status=Status.RUNNING, due_at__gt=drained_to)
    deadline = deadlines.aggregate(next=Min("due_at"))["next"]
    pause = min(outages.BEAT_INTERVAL, deadline - timezone.now()) if deadline else outages.BEAT_INTERVAL
    return max(pause.total_seconds(), DRAIN_POLL_SECONDS)


def uptimes_since(start: datetime) -> list[outages.Uptime]:
    since = start - outages.TOLERATED_OUTAGE
    rows = Uptime.objects.filter(Q(beat_at__gte=since) | Q(hung_at__gte=since))
    fields = ("started_at", "beat_at", "drained_to", "stopped", "broken", "hung_at", "probes")
    return [outages.Uptime(*row) for row in rows.values_list(*fields)]
