"""The periods in which an auction takes bids."""

from datetime import datetime, timedelta

from ..journal.encoding import time_text
from ..rules import outages
from .changes import Change
from .models import Auction


def open_window(auction: Auction, start: datetime, end: datetime) -> None:
    auction.open_periods = [*auction.open_periods, [time_text(start), time_text(end)]]


def move_end(auction: Auction, end: datetime) -> None:
    auction.open_periods[-1][1] = time_text(end)


def is_in_time(auction: Auction, arrived_at: datetime) -> bool:
    """The stamp decides, not the phase that the auction is in by now."""
    return any(start <= arrived_at < end for start, end in auction.periods)


def missed_end(auction: Auction, arrived_at: datetime) -> datetime | None:
    """The end of the period that this stamp is too late for, if it is."""
    if is_in_time(auction, arrived_at):
        return None
    return max((end for _, end in auction.periods if end <= arrived_at), default=None)


def shut(change: Change) -> None:
    move_end(change.auction, min(change.now, change.auction.periods[-1][1]))


def time_on_resuming(auction: Auction, whole_phase: timedelta, *, takes_bids: bool) -> timedelta | None:
    """None if there is no phase to reopen: none has a running clock, or bidding had ended in good order."""
    stopped_at = auction.trouble_at or auction.suspended_at
    if auction.phase_ends_at is None or stopped_at is None or (takes_bids and stopped_at >= auction.phase_ends_at):
        return None
    return outages.resumed_length(auction.phase_ends_at - stopped_at, whole_phase)


def reopen(change: Change, left: timedelta | None, *, takes_bids: bool) -> None:
    auction = change.auction
    auction.trouble_at = None
    if left is not None:
        auction.phase_started_at, auction.phase_ends_at = change.now, change.now + left
        if takes_bids:
            open_window(auction, change.now, change.now + left)
