"""Actions that every kind of auction has. Each kind adds its own part through its registration."""

import logging
from datetime import datetime, timedelta
from uuid import UUID

from django.db import transaction
from django.dispatch import Signal
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..journal.encoding import time_text
from ..market.models import User
from ..rules.procedure.facts import EDITION
from ..rules.procedure.interruptions import Extended, ResumeAnnounced, Resumed, ResumeLapsed, Suspended, extended_end
from ..rules.procedure.lifecycle import Announced, Cancelled, Ended, Waiting
from .access_lists import list_access
from .changes import Change, changing
from .grave import may_be_grave
from .kinds import kind_of, specific
from .messaging import notify
from .models import LIVE, Auction, Status
from .refusals import Refused, require_status

logger = logging.getLogger(__name__)

# Sent after the commit, with auction, when the platform has stopped an auction and a person must look.
auction_halted = Signal()


@may_be_grave
def announce(auction: Auction, actor: User | None, waiver: str = "", seen_revision: int | None = None) -> None:
    with changing(specific(auction), actor) as change:
        auction = change.auction
        require_status(auction, Status.DRAFT, rule=kind_of(auction).procedure.facts(auction).general_rule)
        if seen_revision not in (None, auction.revision):
            raise Refused("outdated", _("The draft has been saved since you opened it. Open it again to see it."))
        terms = kind_of(auction).announce(change, waiver)
        change.enact(Announced(terms, EDITION))
        auction.status, auction.edition = Status.ANNOUNCED, EDITION
        auction.announced_at, auction.due_at = change.now, auction.starts_at


def advance(auction_id: UUID) -> bool:
    """What a timer does. It may come early, late or twice. True if it should come again in a moment."""
    try:
        auction = specific(Auction.objects.get(pk=auction_id))
        if auction.resumes_at:
            _resume_as_announced(auction)
        with changing(auction, None) as change:
            kind, due_at = kind_of(change.auction), change.auction.due_at
            is_due = (due_at is not None and due_at <= change.now) or auction_id in kind.secretly_due(change.now)
            was_announced = change.auction.status == Status.ANNOUNCED
            comes_again = is_due and kind.advance(change)
            if was_announced and change.auction.status in LIVE:
                list_access(change)
            return comes_again
    except Auction.DoesNotExist:
        return False  # a practice auction that its owner has erased


def suspend(auction: Auction, actor: User, reason: str) -> None:
    with changing(specific(auction), actor) as change:
        put_on_hold(change, "operator", reason)


def put_on_hold(change: Change, cause: str, reason: str = "") -> None:
    auction = change.auction
    if auction.status == Status.RUNNING:
        kind_of(auction).suspend(change)
    change.enact(Suspended(cause, reason, auction.round, auction.phase, auction.trouble_at))
    auction.status, auction.suspended_at, auction.due_at = Status.SUSPENDED, change.now, None
    auction.stop_cause, auction.stop_detail = cause, reason
    notify(change, gettext_noop("The auction is suspended."), reason if cause == "operator" else "")


def halt(change: Change, cause: str, detail: str = "") -> None:
    """The platform suspends an auction itself, and raises the alarm. The detail is not shown to members."""
    put_on_hold(change, cause, detail)
    logger.critical("Auction %s suspended itself: %s", change.auction.pk, cause)
    _raise_alarm(change)


def _raise_alarm(change: Change) -> None:
    transaction.on_commit(lambda: auction_halted.send_robust(Auction, auction=change.auction))


def resume(auction: Auction, actor: User, reason: str) -> None:
    """At once. The report says so if members had no notice."""
    with changing(specific(auction), actor) as change:
        _resume(change, reason)


def announce_resuming(auction: Auction, actor: User, reason: str, resumes_at: datetime) -> None:
    """A later call moves the time."""
    with changing(specific(auction), actor) as change:
        change.enact(ResumeAnnounced(resumes_at, reason))
        change.auction.resumes_at = resumes_at
        change.wake()
        notify(change, gettext_noop("The auction resumes at %(time)s."), reason, time=time_text(resumes_at))


def _resume(change: Change, reason: str) -> None:
    auction, kind = change.auction, kind_of(change.auction)
    length = kind.time_on_resuming(auction)
    ends_at = auction.phase_ends_at if length is None else change.now + length
    change.enact(Resumed(reason, auction.round, auction.phase, ends_at))
    kind.resume(change)
    auction.status, auction.suspended_at, auction.resumes_at = Status.RUNNING, None, None
    auction.waiting_for = auction.stop_cause = auction.stop_detail = ""
    change.wake()
    notify(change, gettext_noop("The auction has resumed."), reason)


def _resume_as_announced(auction: Auction) -> None:
    """If the time was missed, or a guard now refuses, the auction waits for the operator again."""
    try:
        with changing(auction, None) as change:
            if _is_time_to_resume(change):
                _resume(change, "")
    except Refused:
        with changing(auction, None) as change:
            if _is_time_to_resume(change):
                change.enact(ResumeLapsed())
                change.auction.resumes_at = change.auction.due_at = None
                notify(change, gettext_noop("The auction could not resume at the time announced, and stays suspended."))
                _raise_alarm(change)


def _is_time_to_resume(change: Change) -> bool:
    return change.auction.resumes_at is not None and change.auction.resumes_at <= change.now


def extend(auction: Auction, actor: User, reason: str, seconds: int, seen_end: datetime | None = None) -> None:
    """seen_end is the end that the operator meant to move, so that two operators do not both add the time."""
    with changing(specific(auction), actor) as change:
        auction = change.auction
        if auction.status == Status.RUNNING and seen_end and seen_end != auction.phase_ends_at:
            raise Refused("outdated", _("The phase has ended or been extended since you looked. Nothing was changed."))
        lengthen(change, seconds, reason, "operator")
        notify(change, gettext_noop("The phase is extended by %(seconds)s seconds."), reason, seconds=seconds)


def lengthen(change: Change, seconds: int, reason: str, cause: str) -> None:
    auction = change.auction
    ends_at = extended_end(auction.phase_ends_at, change.now, seconds)
    username = "" if cause == "outage" else None
    change.enact(Extended(reason, seconds, auction.round, auction.phase, ends_at, cause), username=username)
    kind_of(auction).extend(change, timedelta(seconds=seconds))
    auction.waiting_for = ""
    change.only_members = None
    change.wake()


@may_be_grave
def cancel(auction: Auction, actor: User, reason: str) -> None:
    with changing(specific(auction), actor) as change:
        call_off(change, reason)


def call_off(change: Change, reason: str) -> None:
    change.enact(Cancelled(reason))
    kind_of(change.auction).cancel(change)
    notify(change, gettext_noop("The auction is cancelled."), reason)
    end(change, Status.CANCELLED)
    change.auction.stop_cause, change.auction.stop_detail = "operator", reason


def end(change: Change, status: Status) -> None:
    auction = change.auction
    change.enact(Ended(status.value))
    auction.status, auction.ended_at = status, change.now
    auction.phase_ends_at = auction.due_at = auction.suspended_at = auction.resumes_at = None
    auction.waiting_for = auction.stop_cause = auction.stop_detail = ""
    change.issue_checkpoint(final=True)


def wait_for(change: Change, what: str) -> None:
    """Stop the timers until someone acts, and say what for."""
    auction = change.auction
    if auction.waiting_for != what or auction.due_at is not None:
        change.enact(Waiting(what))
        auction.waiting_for, auction.due_at = what, None
