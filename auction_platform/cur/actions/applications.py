"""Who takes part, and on which account (§11, §16-17)."""

from datetime import datetime

from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ...auctions.access_lists import confirm_access
from ...auctions.access_news import tell_of_removal
from ...auctions.changes import Change, changing
from ...auctions.grave import may_be_grave
from ...auctions.messaging import notify
from ...auctions.models import Decision, Participant, Status
from ...auctions.refusals import Invalid, Refused, refuse_if_any, require_status
from ...market.models import Member, TradingAccount, User, trading_calendar
from ...rules.cur.bids import not_in_good_standing
from ...rules.cur.deadlines import Deadline, missed
from ...rules.cur.procedure.applications import RULE, AccountNamed, ApplicationAccepted, ApplicationRefused, Applied
from ...rules.limits import MAX_MEMBERS
from ..models import CurAuction, Declaration
from ..readiness import first_timers
from .announcing import waive


def apply(auction: CurAuction, user: User, account: TradingAccount, seen_access: str = "") -> None:
    """seen_access is the digest of the list of users that the member was shown, and thereby confirms."""
    with changing(auction, user) as change:
        member = account.member
        if change.auction.participants.filter(member=member).exclude(state=Decision.REFUSED).exists():
            raise Refused("already_applied", _("%(member)s has already applied.") % {"member": member.code})
        _receive(change, account, change.now, waiver="")
        if seen_access:
            confirm_access(change, member, seen_access)
        change.only_members = {member.pk}


@may_be_grave
def enter_application(
    auction: CurAuction, actor: User, account: TradingAccount, received_at: datetime, waiver: str = ""
) -> None:
    """One that came by e-mail. For a member who is already admitted, this names another account."""
    with changing(auction, actor) as change:
        require_status(change.auction, Status.ANNOUNCED, rule=RULE)
        require_past(change, received_at)
        admitted = change.auction.participants.filter(member=account.member, state=Decision.ACCEPTED).first()
        if admitted is None:
            _admit(change, _receive(change, account, received_at, waiver))
        elif admitted.account == account:
            raise Refused(
                "already_admitted", _("%(member)s already takes part on this account.") % {"member": admitted}
            )
        else:
            change.enact(AccountNamed(account.member.code, account.code))
            admitted.account = account
            admitted.save(update_fields=["account"])
            notify(
                change, gettext_noop("Your account is now %(account)s."), "", account.member_id, account=account.code
            )


def admit_if_absent(change: Change[CurAuction], member: Member, received_at: datetime, waiver: str) -> None:
    """With its default account, for a member whose e-mail gives its quantities straight away."""
    application = change.auction.participants.filter(member=member).first()
    if application is None:
        account = member.accounts.filter(is_default=True).first()
        if account is None:
            raise Refused("no_account", _("%(member)s has no trading account.") % {"member": member.code})
        _admit(change, _receive(change, account, received_at, waiver))
    elif application.state != Decision.ACCEPTED:
        raise Refused("not_admitted", _("Its application waits or was refused. Settle that first."))


def accept_application(auction: CurAuction, actor: User, application: Participant) -> None:
    with changing(auction, actor) as change:
        _admit(change, application)
        require_good_standing(change.auction, application.member)


def refuse_application(
    auction: CurAuction, actor: User, application: Participant, reason: str, seen: str = Decision.PENDING
) -> None:
    """With seen as accepted, this takes out a member who was admitted, with its quantities."""
    with changing(auction, actor) as change:
        change.enact(ApplicationRefused(application.member.code, reason))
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
        if seen == Decision.ACCEPTED:
            tell_of_removal(change, application.member, reason)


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


def _receive(change: Change[CurAuction], account: TradingAccount, received_at: datetime, waiver: str) -> Participant:
    auction, member = change.auction, account.member
    require_status(auction, Status.ANNOUNCED, rule=RULE)
    require_good_standing(auction, member)
    deadline, first_time_deadline = Deadline.DECLARATION, None
    if auction.starts_at and not auction.practice and first_timers(auction, [member.pk]):
        deadline = Deadline.APPLICATION
        first_time_deadline = deadline.falls_at(auction.starts_at, trading_calendar())
    enforce(change, deadline, member, received_at, waiver)
    change.enact(Applied(member.code, account.code, received_at, first_time_deadline))
    fields = {"account": account, "state": Decision.PENDING, "received_at": received_at, "refusal": ""}
    return auction.participants.update_or_create(member=member, defaults=fields)[0]


def _admit(change: Change[CurAuction], application: Participant) -> None:
    if change.auction.participants.filter(state=Decision.ACCEPTED).exclude(pk=application.pk).count() >= MAX_MEMBERS:
        raise Refused("full", _("An auction can have at most %(most)s members.") % {"most": MAX_MEMBERS})
    change.enact(ApplicationAccepted(application.member.code))
    application.state = Decision.ACCEPTED
    application.save(update_fields=["state"])
    notify(change, gettext_noop("Your application is accepted."), "", application.member_id)
