"""What suspending, resuming, extending, reopening and cancelling do to a CUR auction (§21-22)."""

from datetime import datetime, timedelta

from django.utils.translation import gettext_noop

from ...auctions import windows
from ...auctions.changes import Change, changing
from ...auctions.grave import may_be_grave
from ...auctions.lifecycle import call_off
from ...auctions.messaging import notify
from ...auctions.models import Status
from ...journal.encoding import time_text
from ...live.clock.closing import interrupt
from ...market.models import User
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ...rules.cur.procedure.ending import LotCancelled
from ...rules.cur.procedure.interruptions import LEAST_REOPENED_SECONDS, Reopened, reopened_length
from ...rules.cur.procedure.phase_ends import length_on_resuming
from ...rules.cur.procedure.start import StartPostponed
from ...rules.procedure.interruptions import extended_end
from ..facts import facts_at, facts_of
from ..models import CurAuction, Lot, LotStatus
from .ending import finish, trade_firm_results
from .lost_time import give_back_lost_time, trouble_began


def _stop_taking_bids(change: Change[CurAuction]) -> None:
    if change.auction.phase == Phase.SUBMISSION:
        windows.shut(change)


def suspend(change: Change[CurAuction]) -> None:
    if change.auction.phase == Phase.SUBMISSION:
        interrupt(change)
    else:
        change.auction.trouble_at = trouble_began(change.auction, change.now)


def time_on_resuming(auction: CurAuction) -> timedelta | None:
    return length_on_resuming(facts_of(auction))


def resume(change: Change[CurAuction]) -> None:
    auction = change.auction
    length = length_on_resuming(facts_at(auction, change.now))
    windows.reopen(change, length, takes_bids=auction.phase == Phase.SUBMISSION)


def extend(change: Change[CurAuction], extra: timedelta) -> None:
    auction = change.auction
    auction.phase_ends_at = extended_end(auction.phase_ends_at, change.now, int(extra.total_seconds()))
    if auction.phase == Phase.SUBMISSION:
        windows.move_end(auction, auction.phase_ends_at)


@may_be_grave
def reopen(auction: CurAuction, actor: User, reason: str, seconds: int = LEAST_REOPENED_SECONDS) -> None:
    """Back from post-validation to submission, for everyone. Every bid is kept, and no plan bids again."""
    with changing(auction, actor) as change:
        auction = change.auction
        give_back_lost_time(change)
        length = reopened_length(seconds, facts_at(auction, change.now))
        change.enact(Reopened(auction.round_number, reason, seconds, change.now + length))
        auction.phase, auction.waiting_for, auction.confirmed = Phase.SUBMISSION.value, "", False
        windows.reopen(change, length, takes_bids=True)
        change.wake()
        headline = gettext_noop("Submission is open again for everyone, for %(seconds)s seconds. Every bid is kept.")
        notify(change, headline, reason, seconds=int(length.total_seconds()))


def postpone_start(auction: CurAuction, actor: User, reason: str, starts_at: datetime) -> None:
    with changing(auction, actor) as change:
        change.enact(StartPostponed(starts_at, reason))
        change.auction.postponed_to = change.auction.due_at = starts_at
        change.auction.waiting_for = ""
        notify(change, gettext_noop("The auction now starts at %(time)s."), reason, time=time_text(starts_at))


def cancel(change: Change[CurAuction]) -> None:
    """Reading of §79: a lot whose result was final keeps it, and trades."""
    _stop_taking_bids(change)
    change.auction.lots.filter(final=False).update(status=LotStatus.CANCELLED, price=None, quantity=0)
    trade_firm_results(change)


@may_be_grave
def cancel_lot(auction: CurAuction, actor: User, lot: Lot, reason: str) -> None:
    with changing(auction, actor) as change:
        auction = change.auction
        change.enact(LotCancelled(lot.contract, reason))
        lot.status, lot.price, lot.quantity = LotStatus.CANCELLED, None, 0
        lot.save(update_fields=["status", "price", "quantity"])
        notify(change, gettext_noop("%(contract)s is cancelled."), reason, contract=lot.contract)
        if not auction.lots.exclude(status=LotStatus.CANCELLED).exists():
            call_off(change, reason)
        elif auction.phase in BEFORE_PROCESSING and not auction.lots.filter(status=LotStatus.OPEN).exists():
            _stop_taking_bids(change)
            finish(change)
        elif auction.status == Status.RUNNING:
            change.wake()
