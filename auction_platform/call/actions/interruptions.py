"""What postponing, suspending, resuming, extending and cancelling do to a call auction's rows."""

from datetime import datetime, timedelta

from django.utils.translation import gettext_noop

from ...auctions import windows
from ...auctions.changes import Change, changing
from ...auctions.messaging import notify
from ...journal.encoding import time_text
from ...live.clock.closing import interrupt
from ...market.models import User
from ...rules.call.procedure.interruptions import length_on_resuming
from ...rules.procedure.interruptions import extended_end
from ...rules.procedure.postponing import StartPostponed
from ..facts import facts_of
from ..models import CallAuction, Phase
from . import draws
from .submissions import return_to_operator
from .timetable import note_end


def postpone_start(auction: CallAuction, actor: User, reason: str, starts_at: datetime) -> None:
    with changing(auction, actor) as change:
        change.enact(StartPostponed(starts_at, reason))
        change.auction.postponed_to = change.auction.due_at = starts_at
        change.auction.waiting_for = ""
        notify(change, gettext_noop("The auction now starts at %(time)s."), reason, time=time_text(starts_at))


def suspend(change: Change[CallAuction]) -> None:
    if change.auction.phase == Phase.CALL:
        note_end(change)
        interrupt(change)
        draws.set_aside(change.auction)


def time_on_resuming(auction: CallAuction) -> timedelta | None:
    return length_on_resuming(facts_of(auction))


def resume(change: Change[CallAuction]) -> None:
    left = time_on_resuming(change.auction)
    windows.reopen(change, left, takes_bids=True)
    if left is not None:
        change.auction.call_ended_at = None
        draws.draw(change, change.now + left)


def extend(change: Change[CallAuction], extra: timedelta) -> None:
    auction = change.auction
    auction.phase_ends_at = extended_end(auction.phase_ends_at, change.now, extra.seconds)
    windows.move_end(auction, auction.phase_ends_at)
    draws.draw(change, auction.phase_ends_at)


def cancel(change: Change[CallAuction]) -> None:
    if change.auction.phase == Phase.CALL:
        note_end(change)
        windows.shut(change)
    draws.reveal(change)
    return_to_operator(change)
