"""Who takes part, and on which account (§11, §16-17)."""

from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.changes import Change, changing
from ...auctions.messaging import notify
from ...auctions.models import Decision, Participant, Status
from ...auctions.refusals import Invalid, Refused, refuse_if_any, require_status
from ...journal.encoding import time_text
from ...market.models import Member, TradingAccount, User, trading_calendar
from ...rules.cur.bids import not_in_good_standing
from ...rules.cur.deadlines import Deadline, missed
from ...rules.limits import MAX_MEMBERS
from ..models import CurAuction, Declaration
from ..readiness import first_timers
from .announcing import waive


def apply(auction: CurAuction, user: User, account: TradingAccount) -> None:
    with changing(auction, user) as change:
        member = account.member
        if change.auction.participants.filter(member=member).exclude(state=Decision.REFUSED).exists():
            raise Refused("already_applied", _("%(member)s has already applied.") % {"member": member.code})
        _receive(change, account, change.now, waiver="", state=Decision.PENDING)
        change.only_members = {member.pk}


def enter_application(
    auction: CurAuction, actor: User, account: TradingAccount, received_at: datetime, waiver: str = ""
) -> None:
    """One that came by e-mail. For a member who is already admitted, this names another account."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        require_past(change, received_at)
        admitted = change.auction.participants.filter(member=account.member, state=Decision.ACCEPTED).first()
        if admitted is None:
            _admit(change, _receive(change, account, received_at, waiver, Decision.ACCEPTED))
        elif admitted.account == account:
            raise Refused(
                "already_admitted", _("%(member)s already takes part on this account.") % {"member": admitted}
            )
        else:
            admitted.account = account
            admitted.save(update_fields=["account"])
            change.record("account_named", member=account.member.code, account=account.code)
            notify(
                change, gettext_noop("Your account is now %(account)s."), "", account.member_id, account=account.code
            )


def accept_application(auction: CurAuction, actor: User, application: Participant) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        application.refresh_from_db()
        require_state(application, Decision.PENDING)
        require_good_standing(change.auction, application.member)
        _admit(change, application)


def refuse_application(
    auction: CurAuction, actor: User, application: Participant, reason: str, seen: str = Decision.PENDING
) -> None:
    """With seen as accepted, this takes out a member who was admitted, with its quantities."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED)
        application.refresh_from_db()
        require_state(application, Decision.ACCEPTED if seen == Decision.ACCEPTED else Decision.PENDING)
        declared = Declaration.objects.filter(
            lot__auction=auction, member=application.member, state__in=(Decision.PENDING, Decision.ACCEPTED)
        )
        if application.member.last_resort and declared.exists():
            raise Refused("cur_is_in_the_terms", _("The CUR's demand is part of the terms. Cancel the lot instead."))
        declared.update(state=Decision.REFUSED, refusal=reason)
        application.state, application.refusal = Decision.REFUSED, reason
        application.save(update_fields=["state", "refusal"])
        change.record("application_refused", member=application.member.code, reason=reason)


def require_past(change: Change[CurAuction], received_at: datetime) -> None:
    if received_at > change.now:
        raise Invalid([("received_at", _("This time has not come yet."))])


def require_state(request: Participant | Declaration, expected: str) -> None:
    if request.state != expected:
        raise Refused(
            "already_decided", _("This is already decided: %(state)s.") % {"state": request.get_state_display()}
        )


def require_good_standing(auction: CurAuction, member: Member) -> None:
    if not auction.practice and not Member.objects.filter(pk=member.pk, in_good_standing=True).exists():
        refuse_if_any("not_in_good_standing", [not_in_good_standing(member.code)])


def enforce(change: Change[CurAuction], deadline: Deadline, member: Member, done_at: datetime, waiver: str) -> None:
    auction = change.auction
    if not auction.practice and auction.starts_at:
        waive(change, deadline, missed(deadline, done_at, auction.starts_at, trading_calendar()), waiver, member)


def _receive(
    change: Change[CurAuction], account: TradingAccount, received_at: datetime, waiver: str, state: Decision
) -> Participant:
    auction, member = change.auction, account.member
    require_status(auction, Status.ANNOUNCED)
    require_good_standing(auction, member)
    # One who has taken part before need only be in time for its quantities.
    deadline = Deadline.APPLICATION if first_timers(auction, [member.pk]) else Deadline.DECLARATION
    enforce(change, deadline, member, received_at, waiver)
    fields = {"account": account, "state": state, "received_at": received_at, "refusal": ""}
    application = auction.participants.update_or_create(member=member, defaults=fields)[0]
    change.record("applied", member=member.code, account=account.code, received_at=time_text(received_at))
    return application


def _admit(change: Change[CurAuction], application: Participant) -> None:
    if change.auction.participants.filter(state=Decision.ACCEPTED).exclude(pk=application.pk).count() >= MAX_MEMBERS:
        raise Refused("full", _("An auction can have at most %(most)s members.") % {"most": MAX_MEMBERS})
    application.state = Decision.ACCEPTED
    application.save(update_fields=["state"])
    change.record("application_accepted", member=application.member.code)
    notify(change, gettext_noop("Your application is accepted."), "", application.member_id)
