"""Whether a phase in which bids were due may close: our outage must never cost a seller."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

BEAT_INTERVAL = timedelta(seconds=1)
TOLERATED_OUTAGE = timedelta(seconds=5)
LAST_STRETCH = timedelta(seconds=10)
LEAST_RESUMED_TIME = timedelta(seconds=60)


@dataclass(frozen=True)
class Uptime:
    """A run of heartbeats in which one web process could store bids without a break."""

    started_at: datetime
    beat_at: datetime
    drained_to: datetime  # every bid stamped before this has been stored
    stopped: bool = False  # in good order, with nothing left to store
    broken: bool = False

    def has_failed(self, now: datetime) -> bool:
        return not self.stopped and (self.broken or now - self.beat_at > TOLERATED_OUTAGE)


def is_drained(uptimes: Sequence[Uptime], deadline: datetime, now: datetime) -> bool:
    """Whether every process that is still up has stored all that reached it before the deadline."""
    return all(one.stopped or one.has_failed(now) or one.drained_to >= deadline for one in uptimes)


def trouble_began(uptimes: Sequence[Uptime], start: datetime, end: datetime, now: datetime) -> datetime | None:
    """When the trouble began that forbids closing a phase open from start to end, or None."""
    last_stretch = max(start, end - LAST_STRETCH)
    gaps = _gaps(uptimes, start, end, now)
    if sum((until - since for since, until in gaps), timedelta()) <= TOLERATED_OUTAGE:
        gaps = [(since, until) for since, until in gaps if until > last_stretch]
    failures = [
        # A process fails at some time between its last beat and the next one due.
        max(start, one.drained_to)
        for one in uptimes
        if one.has_failed(now) and one.drained_to < end and one.beat_at + BEAT_INTERVAL > last_stretch
    ]
    return min([*(since for since, _ in gaps), *failures], default=None)


def _gaps(uptimes: Sequence[Uptime], start: datetime, end: datetime, now: datetime) -> list[tuple[datetime, datetime]]:
    """The periods in which no process could store a bid."""
    gaps, covered_to = [], start
    for one in sorted(uptimes, key=lambda one: one.started_at):
        if covered_to < min(one.started_at, end):
            gaps.append((covered_to, min(one.started_at, end)))
        covered_to = max(covered_to, one.beat_at if one.stopped or one.has_failed(now) else now)
    return [*gaps, (covered_to, end)] if covered_to < end else gaps


def resumed_length(left: timedelta, whole_phase: timedelta) -> timedelta:
    """What was left, but never under a minute, or the whole of a shorter phase."""
    return max(left, min(LEAST_RESUMED_TIME, whole_phase))
