"""Whether a period of bidding may close, by what the heartbeats say of it."""

from datetime import datetime
from enum import Enum, auto

from ...auctions.changes import Change
from ...auctions.lifecycle import halt
from ...auctions.windows import shut
from ...rules import outages
from ..monitoring.heartbeat import uptimes_since


class Closing(Enum):
    DRAINING = auto()  # a web process still holds a bid that came in time
    HALTED = auto()  # bids could not be taken, so the auction has suspended itself
    CLOSED = auto()


def has_drained(end: datetime, now: datetime) -> bool:
    return outages.is_drained(uptimes_since(end), end, now)


def interrupt(change: Change) -> None:
    """Shut the window for a suspension, and note any trouble before it, whose time resuming gives back."""
    shut(change)
    start, end = change.auction.periods[-1]
    change.auction.trouble_at = outages.trouble_began(uptimes_since(start), start, end, change.now)


def try_to_close(change: Change, deadline: datetime) -> Closing:
    start = change.auction.periods[-1][0]
    uptimes = uptimes_since(start)
    if not outages.is_drained(uptimes, deadline, change.now):
        return Closing.DRAINING
    if outages.trouble_began(uptimes, start, deadline, change.now):
        halt(change, "outage")
        return Closing.HALTED
    return Closing.CLOSED
