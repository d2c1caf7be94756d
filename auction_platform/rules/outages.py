"""Whether a phase in which bids were due may close: our outage must never cost a seller."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

BEAT_INTERVAL = timedelta(seconds=1)
TOLERATED_OUTAGE = timedelta(seconds=5)
LAST_STRETCH = timedelta(seconds=10)
PROMPT_PROXY = timedelta(seconds=1)  # a shorter delay cannot be told from the network's
LEAST_RESUMED_TIME = timedelta(seconds=60)


@dataclass(frozen=True)
class Uptime:
    """A run of heartbeats in which one web process could store bids without a break."""

    started_at: datetime
    beat_at: datetime
    drained_to: datetime  # every bid stamped before this has been stored
    stopped: bool = False  # in good order, with nothing left to store
    broken: bool = False
    hung_at: datetime | None = None  # when it was last seen silent and still there, so that bids could go to it
    probes: bool = False  # it checks the site through its proxy

    def has_failed(self, now: datetime) -> bool:
        return not self.stopped and (self.broken or now - self.beat_at > TOLERATED_OUTAGE)

    def could_lose_a_bid_after(self, moment: datetime) -> bool:
        """Of a process that has failed. A dead one does so between its last beat and the next one due."""
        is_hung = self.hung_at is not None and self.hung_at > moment
        return is_hung or self.beat_at + BEAT_INTERVAL > moment


@dataclass(frozen=True)
class Reach:
    """A period in which every probe that one web process sent came through the proxy."""

    since: datetime
    until: datetime
    slow: bool = False


Period = tuple[datetime, datetime]


def is_drained(uptimes: Sequence[Uptime], deadline: datetime, now: datetime) -> bool:
    """Whether every process that is still up has stored all that reached it before the deadline."""
    return all(one.stopped or one.has_failed(now) or one.drained_to >= deadline for one in uptimes)


def trouble_began(uptimes: Sequence[Uptime], start: datetime, end: datetime, now: datetime) -> datetime | None:
    """When the trouble began that forbids closing a phase open from start to end, or None."""
    covered = []
    failures = []
    for uptime in uptimes:
        has_failed = uptime.has_failed(now)
        covered.append((uptime.started_at, uptime.beat_at if uptime.stopped or has_failed else now))
        if has_failed and uptime.drained_to < end and uptime.could_lose_a_bid_after(_last_stretch(start, end)):
            failures.append(max(start, uptime.drained_to))
    return min([*_intolerable_gaps(covered, start, end), *failures], default=None)


def unreachable_since(reaches: Sequence[Reach], start: datetime, end: datetime) -> datetime | None:
    """The same for the proxy. A slow one matters only at the very end, where it makes a bid late."""
    down = _intolerable_gaps([(reach.since, reach.until) for reach in reaches], start, end)
    prompt = [(reach.since, reach.until) for reach in reaches if not reach.slow]
    slow = [since for since, until in _gaps(prompt, start, end) if until > end - PROMPT_PROXY]
    return min([*down, *slow], default=None)


def _last_stretch(start: datetime, end: datetime) -> datetime:
    return max(start, end - LAST_STRETCH)


def _intolerable_gaps(covered: Sequence[Period], start: datetime, end: datetime) -> list[datetime]:
    """When each began: all of them if they add up to too much, and otherwise those that reach the last stretch."""
    gaps = _gaps(covered, start, end)
    if sum((until - since for since, until in gaps), timedelta()) > TOLERATED_OUTAGE:
        return [since for since, _ in gaps]
    return [since for since, until in gaps if until > _last_stretch(start, end)]


def _gaps(covered: Sequence[Period], start: datetime, end: datetime) -> list[Period]:
    gaps, covered_to = [], start
    for since, until in sorted(covered):
        if covered_to < min(since, end):
            gaps.append((covered_to, min(since, end)))
        covered_to = max(covered_to, until)
    if covered_to < end:
        gaps.append((covered_to, end))
    return gaps


def resumed_length(left: timedelta, whole_phase: timedelta) -> timedelta:
    """What was left, but never under a minute, or the whole of a shorter phase."""
    return max(left, min(LEAST_RESUMED_TIME, whole_phase))
