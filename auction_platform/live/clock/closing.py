"""Whether a period of bidding may close, by what the heartbeats and the probes say of it."""

from collections.abc import Sequence
from datetime import datetime, timedelta
from enum import Enum, auto

from ...auctions.changes import Change
from ...auctions.lifecycle import halt
from ...auctions.windows import shut
from ...rules import outages
from ..monitoring.heartbeat import uptimes_since
from ..monitoring.proxy import reaches_since

PROBES_ARE_IN = timedelta(seconds=2)


class Closing(Enum):
    DRAINING = auto()  # a web process still holds a bid that came in time, or a probe is on its way
    HALTED = auto()  # bids could not be taken, so the auction has suspended itself
    CLOSED = auto()


def has_drained(end: datetime, now: datetime) -> bool:
    return outages.is_drained(uptimes_since(end), end, now)


def interrupt(change: Change) -> None:
    """Shut the window for a suspension, and note any trouble before it, whose time resuming gives back."""
    shut(change)
    start, end = change.auction.periods[-1]
    change.auction.trouble_at = outage_began(start, end, change.now)


def outage_began(start: datetime, end: datetime, now: datetime) -> datetime | None:
    """When the trouble began that spoils a period, in the web processes, the database or the proxy."""
    uptimes = uptimes_since(start)
    probed_to = min(end, now - PROBES_ARE_IN)  # later ones may still be on their way
    troubles = [outages.trouble_began(uptimes, start, end, now), _unreachable_since(uptimes, start, probed_to)]
    return min(filter(None, troubles), default=None)


def try_to_close(change: Change, deadline: datetime) -> Closing:
    start = change.auction.periods[-1][0]
    uptimes = uptimes_since(start)
    if not outages.is_drained(uptimes, deadline, change.now):
        return Closing.DRAINING
    if not outages.trouble_began(uptimes, start, deadline, change.now):
        if not _unreachable_since(uptimes, start, deadline):
            return Closing.CLOSED
        if change.now - deadline < outages.TOLERATED_OUTAGE:
            return Closing.DRAINING  # a probe that was sent at the deadline may yet come back
    halt(change, "outage")
    return Closing.HALTED


def _unreachable_since(uptimes: Sequence[outages.Uptime], start: datetime, end: datetime) -> datetime | None:
    if end <= start or not any(uptime.probes for uptime in uptimes):
        return None
    return outages.unreachable_since(reaches_since(start), start, end)
