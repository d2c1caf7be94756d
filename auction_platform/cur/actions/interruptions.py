"""What suspending, resuming, extending and cancelling do to a CUR auction (§21-22)."""

from datetime import timedelta

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions import windows
from ...auctions.changes import Change, changing
from ...auctions.lifecycle import call_off
from ...auctions.messaging import notify
from ...auctions.models import LIVE, Status
from ...auctions.refusals import Refused, refuse_if_any, require_status
from ...live.clock.closing import interrupt
from ...market.models import User, trading_calendar
from ...rules.calendar import market_date
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ..models import CurAuction, Lot, LotStatus
from ..readiness import expired_lots
from .ending import finish, trade_firm_results


def _stop_taking_bids(change: Change[CurAuction]) -> None:
    if change.auction.phase == Phase.SUBMISSION:
        windows.shut(change)


def suspend(change: Change[CurAuction]) -> None:
    if change.auction.phase == Phase.SUBMISSION:
        interrupt(change)


def time_on_resuming(auction: CurAuction) -> timedelta | None:
    if not auction.phase:
        return None
    return windows.time_on_resuming(
        auction, auction.length_of(auction.phase), takes_bids=auction.phase == Phase.SUBMISSION
    )


def resume(change: Change[CurAuction]) -> None:
    auction = change.auction
    if not auction.practice and not trading_calendar().is_trading_day(market_date(change.now)):
        raise Refused("not_a_trading_day", _("An auction resumes on a trading day (§21), and today is not one."))
    if not auction.practice:
        refuse_if_any("contract_expired", expired_lots(auction, market_date(change.now)))
    windows.reopen(change, time_on_resuming(auction), takes_bids=auction.phase == Phase.SUBMISSION)


def extend(change: Change[CurAuction], extra: timedelta) -> None:
    auction = change.auction
    if auction.phase_ends_at is None:
        raise Refused("no_phase_running", _("The round has not opened yet, so there is nothing to extend."))
    if auction.phase == Phase.SUBMISSION and change.now >= auction.phase_ends_at:
        raise Refused("submission_over", _("Submission has ended, and never reopens."))
    auction.phase_ends_at = max(auction.phase_ends_at, change.now) + extra
    if auction.phase == Phase.SUBMISSION:
        windows.move_end(auction, auction.phase_ends_at)


def cancel(change: Change[CurAuction]) -> None:
    """Reading of §79: a lot whose result was final keeps it, and trades."""
    lots = change.auction.lots
    undecided = lots.filter(final=False).exclude(status=LotStatus.CANCELLED)
    if lots.filter(final=True).exists() and not undecided.exists():
        raise Refused("results_are_firm", _("Every result is final, and final results are firm (§79)."))
    _stop_taking_bids(change)
    undecided.update(status=LotStatus.CANCELLED, price=None, quantity=0)
    trade_firm_results(change)


def cancel_lot(auction: CurAuction, actor: User, lot: Lot, reason: str) -> None:
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, Status.ANNOUNCED, *LIVE)
        lot.refresh_from_db()
        if lot.final or lot.status == LotStatus.CANCELLED:
            message = _("%(contract)s is already cancelled, or its result is final (§79).")
            raise Refused("lot_has_ended", message % {"contract": lot.contract})
        lot.status, lot.price, lot.quantity = LotStatus.CANCELLED, None, 0
        lot.save(update_fields=["status", "price", "quantity"])
        change.record("lot_cancelled", contract=lot.contract, reason=reason)
        notify(change, gettext_noop("%(contract)s is cancelled."), reason, contract=lot.contract)
        if not auction.lots.exclude(status=LotStatus.CANCELLED).exists():
            call_off(change, reason)
        elif auction.phase in BEFORE_PROCESSING and not auction.lots.filter(status=LotStatus.OPEN).exists():
            _stop_taking_bids(change)
            finish(change)
        elif auction.status == Status.RUNNING:
            change.wake()
