"""Changes of access and sign-ins, entered in the journal of each auction that they touch and told in its rooms.

Neither waits for an auction's lock. What a busy auction cannot take at once is kept, and the watchdog brings it.
"""

from datetime import datetime
from typing import Any
from uuid import UUID

from django.db import transaction
from django.db.models import Q
from django.utils.translation import gettext_noop

from ..access.models import RecordEntry, SignIn, Unjournalled
from ..access.news import News, mail_news, mail_those_concerned, news_of
from ..access.record import Event
from ..market.models import Member, Role, User
from ..rules.procedure.access import CHANGES_OF_STANDING, AccessChanged, SignedIn
from .at_stake import real_auctions_open_to
from .changes import Change, changing
from .kinds import kind_of
from .messaging import notify
from .models import Auction

# Of one kind, by one user, in one auction: a member must not be able to lengthen a journal without limit.
MOST_OF_A_KIND = 20
NO_MORE = gettext_noop("%(about)s has done this %(count)s times. From now on it shows only under Access.")


def on_change_recorded(entry: RecordEntry, **signal: Any) -> None:
    news = news_of(entry)
    if news is None:
        return
    stakes = real_auctions_open_to(Member.objects.filter(code=entry.member).first())
    touched = [auction_id for auction_id, since in stakes.items() if _own_deeds_so_far(entry, since) <= MOST_OF_A_KIND]
    if touched and (entry.actor != entry.about or entry.action == Event.PASSWORD_SET.key):
        mail_those_concerned(entry, news)
    for auction_id in touched:
        Unjournalled.objects.create(auction_id=auction_id, change=entry)
        _catch_up(auction_id)


def on_sign_in_noted(sign_in: SignIn, **signal: Any) -> None:
    if sign_in.user.member is None:
        return
    at_stake = real_auctions_open_to(sign_in.user.member)
    for auction in Auction.objects.filter(pk__in=at_stake, participants__member=sign_in.user.member):
        if _sign_ins_so_far(sign_in, auction) <= MOST_OF_A_KIND:
            Unjournalled.objects.create(auction_id=auction.pk, sign_in=sign_in)
            _catch_up(auction.pk)


def tell_of_removal(change: Change, member: Member, reason: str) -> None:
    """Taking an admitted member out shuts it out too, and may come days before anyone opens the room."""
    news = News(gettext_noop("The operator has taken %(about)s out of the auction."), {"about": member.code})
    notify(change, news.headline, reason, member.pk, **news.params)
    if not change.auction.practice:
        mail_news(list(User.objects.filter(Q(member=member) | Q(role=Role.REGULATOR), is_active=True)), news)


def journal_what_waits() -> None:
    for auction_id in set(Unjournalled.objects.values_list("auction_id", flat=True)):
        _catch_up(auction_id)


@transaction.atomic
def _catch_up(auction_id: UUID) -> None:
    table = kind_of(Auction.objects.get(pk=auction_id)).table
    auction = table._default_manager.select_for_update(skip_locked=True).filter(pk=auction_id).first()
    if auction is None:
        transaction.set_rollback(True)  # an auction is two rows, of which one may have been locked
        return
    with changing(auction, None) as change:
        change.only_members = set()
        for waiting in Unjournalled.objects.filter(auction_id=auction_id).order_by("pk"):
            if waiting.change:
                _journal_change(change, waiting.change)
            if waiting.sign_in:
                _journal_sign_in(change, waiting.sign_in)
            waiting.delete()


def _journal_change(change: Change, entry: RecordEntry) -> None:
    event = AccessChanged(
        change=entry.action,
        about=entry.about,
        member=entry.member or None,
        detail=entry.detail,
        record_sequence=entry.sequence,
        record_hash=entry.hash,
        approved_by=_approver_of_standing(entry),
    )
    change.enact(event, username=entry.actor)
    member, news = Member.objects.filter(code=entry.member).first(), news_of(entry)
    is_among_overseers = member is None and (entry.actor == entry.about or entry.about_type == "approval")
    if news is None or is_among_overseers:
        change.only_members = None  # no message, but the control room has to show a request
        return
    _tell(change, member, news.headline, news.params)
    if _own_deeds_so_far(entry, change.auction.announced_at) == MOST_OF_A_KIND:
        _tell(change, member, NO_MORE, {"about": entry.actor, "count": str(MOST_OF_A_KIND)})


def _approver_of_standing(entry: RecordEntry) -> str:
    """The approval is the entry before, since one transaction writes both under the record's lock."""
    if entry.action not in CHANGES_OF_STANDING:
        return ""
    before = RecordEntry.objects.filter(sequence=entry.sequence - 1, action=Event.APPROVED.key, detail=entry.action)
    return before.values_list("actor", flat=True).first() or ""


def _journal_sign_in(change: Change, sign_in: SignIn) -> None:
    user = sign_in.user
    assert user.member
    change.enact(SignedIn(member=user.member.code), username=user.username)
    headline = gettext_noop("%(about)s signed in from %(address)s.")
    _tell(change, user.member, headline, {"about": user.username, "address": sign_in.address or "–"})
    if _sign_ins_so_far(sign_in, change.auction) == MOST_OF_A_KIND:
        _tell(change, user.member, NO_MORE, {"about": user.username, "count": str(MOST_OF_A_KIND)})


def _tell(change: Change, member: Member | None, headline: str, params: dict[str, str]) -> None:
    """What is done to an operator or a regulator is told to everyone, as it may silence whoever else would see it."""
    notify(change, headline, "", member.pk if member else None, **params)
    if member is None:
        change.only_members = None
    elif change.only_members is not None:
        change.only_members.add(member.pk)


def _own_deeds_so_far(entry: RecordEntry, since: datetime | None) -> int:
    """How often the same user has done this. Whatever an operator does to others is never left out."""
    if entry.about_type != "user":
        return 0
    is_a_trader = User.objects.filter(username=entry.actor, member__isnull=False).exists()
    if entry.actor != entry.about and not is_a_trader:
        return 0
    same = RecordEntry.objects.filter(actor=entry.actor, action=entry.action, at__gte=since)
    return same.filter(sequence__lte=entry.sequence).count()


def _sign_ins_so_far(sign_in: SignIn, auction: Auction) -> int:
    """Counted afresh from the start, so that the days before it do not use up the limit."""
    since = auction.created_at
    if auction.starts_at and auction.starts_at <= sign_in.at:
        since = auction.starts_at
    elif auction.announced_at:
        since = auction.announced_at
    return SignIn.objects.filter(user=sign_in.user, at__gte=since, pk__lte=sign_in.pk).count()
