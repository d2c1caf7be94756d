"""Actions that every kind of auction has. Each kind adds its own part through its registration."""

import logging
from datetime import datetime, timedelta
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..journal.encoding import optional_time_text
from ..market.models import User
from .changes import Change, changing
from .kinds import kind_of, specific
from .messaging import notify
from .models import LIVE, Auction, Status
from .refusals import Refused, require_status

logger = logging.getLogger(__name__)

# Sent after the commit, with auction, when the platform has stopped an auction and a person must look.
auction_halted = Signal()


def announce(auction: Auction, actor: User | None, waiver: str = "", seen_revision: int | None = None) -> None:
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, Status.DRAFT)
        if seen_revision not in (None, auction.revision):
            raise Refused("outdated", _("The draft has been saved since you opened it. Open it again to see it."))
        terms = kind_of(auction).announce(change, waiver)
        auction.status, auction.announced_at, auction.due_at = Status.ANNOUNCED, change.now, auction.starts_at
        change.record("announced", terms=terms)


def advance(auction_id: UUID) -> bool:
    """What a timer does. It may come early, late or twice. True if it should come again in a moment."""
    try:
        with changing(specific(Auction.objects.get(pk=auction_id)), None) as change:
            kind, due_at = kind_of(change.auction), change.auction.due_at
            is_due = (due_at is not None and due_at <= change.now) or auction_id in kind.secretly_due(change.now)
            return is_due and kind.advance(change)
    except Auction.DoesNotExist:
        return False  # a practice auction that its owner has erased


def suspend(auction: Auction, actor: User, reason: str) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.RUNNING)
        put_on_hold(change, "operator", reason)


def put_on_hold(change: Change, cause: str, reason: str = "") -> None:
    auction = change.auction
    kind_of(auction).suspend(change)
    auction.status, auction.suspended_at, auction.due_at = Status.SUSPENDED, change.now, None
    auction.stop_cause, auction.stop_detail = cause, reason
    change.record("suspended", cause=cause, reason=reason, round=auction.round, phase=auction.phase)
    notify(change, gettext_noop("The auction is suspended."), reason if cause == "operator" else "")


def halt(change: Change, cause: str, detail: str = "") -> None:
    """The platform suspends an auction itself, and raises the alarm. The detail is not shown to members."""
    put_on_hold(change, cause, detail)
    logger.critical("Auction %s suspended itself: %s", change.auction.pk, cause)
    transaction.on_commit(lambda: auction_halted.send_robust(Auction, auction=change.auction))


def resume(auction: Auction, actor: User, reason: str) -> None:
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, Status.SUSPENDED)
        kind_of(auction).resume(change)
        auction.status, auction.suspended_at, auction.waiting_for = Status.RUNNING, None, ""
        auction.stop_cause = auction.stop_detail = ""
        change.wake()
        ends_at = optional_time_text(auction.phase_ends_at)
        change.record("resumed", reason=reason, round=auction.round, phase=auction.phase, ends_at=ends_at)
        notify(change, gettext_noop("The auction has resumed."), reason)


def extend(auction: Auction, actor: User, reason: str, seconds: int, seen_end: datetime | None = None) -> None:
    """seen_end is the end that the operator meant to move, so that two operators do not both add the time."""
    with changing(auction, actor) as change:
        auction = change.auction
        require_status(auction, Status.RUNNING)
        if seen_end and seen_end != auction.phase_ends_at:
            raise Refused("outdated", _("The phase has ended or been extended since you looked. Nothing was changed."))
        kind_of(auction).extend(change, timedelta(seconds=seconds))
        auction.waiting_for = ""
        change.wake()
        ends_at = optional_time_text(auction.phase_ends_at)
        change.record(
            "extended", reason=reason, seconds=seconds, round=auction.round, phase=auction.phase, ends_at=ends_at
        )
        notify(change, gettext_noop("The phase is extended by %(seconds)s seconds."), reason, seconds=seconds)


def cancel(auction: Auction, actor: User, reason: str) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.DRAFT, Status.ANNOUNCED, *LIVE)
        call_off(change, reason)


def call_off(change: Change, reason: str) -> None:
    change.record("cancelled", reason=reason)
    kind_of(change.auction).cancel(change)
    notify(change, gettext_noop("The auction is cancelled."), reason)
    end(change, Status.CANCELLED)
    change.auction.stop_cause, change.auction.stop_detail = "operator", reason


def end(change: Change, status: Status) -> None:
    auction = change.auction
    auction.status, auction.ended_at = status, change.now
    auction.phase_ends_at = auction.due_at = auction.suspended_at = None
    auction.waiting_for = auction.stop_cause = auction.stop_detail = ""
    change.record("ended", status=status.value)
    change.issue_checkpoint(final=True)


def wait_for(change: Change, what: str) -> None:
    """Stop the timers until someone acts, and say what for."""
    auction = change.auction
    if auction.waiting_for != what or auction.due_at is not None:
        auction.waiting_for, auction.due_at = what, None
        change.record("waiting", waiting_for=what)
