"""What suspending, resuming, extending and cancelling do to a call auction."""

from datetime import timedelta

from django.utils.translation import gettext as _

from ...auctions import windows
from ...auctions.changes import Change
from ...auctions.refusals import Refused, refuse_if_any
from ...live.clock.closing import interrupt
from ...rules.call.ending import extension_faults
from ..models import CallAuction, Phase
from ..readiness import TOO_LATE, is_still_in_window
from . import draws
from .timetable import note_end


def suspend(change: Change[CallAuction]) -> None:
    if change.auction.phase == Phase.CALL:
        note_end(change)
        interrupt(change)
        draws.set_aside(change.auction)


def time_on_resuming(auction: CallAuction) -> timedelta | None:
    return windows.time_on_resuming(auction, auction.length, takes_bids=True)


def resume(change: Change[CallAuction]) -> None:
    auction, left = change.auction, time_on_resuming(change.auction)
    if left is not None:
        refuse_if_any("outside_window", [] if is_still_in_window(auction, change.now + left) else [TOO_LATE])
        auction.call_ended_at = None
        draws.draw(change, change.now + left)
    windows.reopen(change, left, takes_bids=True)


def extend(change: Change[CallAuction], extra: timedelta) -> None:
    auction = change.auction
    if not auction.ends_at_random:
        raise Refused("fixed_length", _("A volume auction lasts exactly one minute (§26)."))
    if auction.call_ended_at or auction.phase_ends_at is None:
        raise Refused("call_has_ended", _("The call has ended."))
    refuse_if_any("cannot_extend", extension_faults(extra, auction.phase_ends_at, change.now))
    auction.phase_ends_at += extra
    if not is_still_in_window(auction, auction.phase_ends_at):
        refuse_if_any("outside_window", [auction.timing().requirement])
    windows.move_end(auction, auction.phase_ends_at)
    draws.draw(change, auction.phase_ends_at)


def cancel(change: Change[CallAuction]) -> None:
    if change.auction.phase == Phase.CALL:
        note_end(change)
        windows.shut(change)
    draws.reveal(change)
