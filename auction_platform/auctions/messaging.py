"""Messages between the operator and members, and notices of what the operator did."""

from collections import defaultdict
from collections.abc import Collection

from django.db.models import Q, QuerySet
from django.utils.translation import gettext as _

from ..journal.encoding import time_text
from ..market.models import Member, User
from ..market.wording import translated
from ..rules.procedure.notes import MessageSent
from .changes import Change, changing
from .models import MOST_IDS_IN_A_QUERY, Auction, Decision, Message
from .refusals import Refused
from .shapes import MessageView

MAX_MESSAGES_FROM_A_MEMBER = 100


def notify(change: Change, headline: str, reason: str = "", member_id: int | None = None, **params: str | int) -> None:
    """Tell everyone, or one member. The headline is marked for translation."""
    Message.objects.create(
        auction_id=change.auction.pk, member_id=member_id, at=change.now, headline=headline, params=params, text=reason
    )


def send_message(auction: Auction, author: User, text: str, to: Member | None = None) -> None:
    with changing(auction, author) as change:
        member = author.member or to
        change.enact(MessageSent(member.code if member else None, author.is_trader, text))
        messages = change.auction.messages
        if member and not change.auction.participants.filter(member=member, state=Decision.ACCEPTED).exists():
            raise Refused("not_taking_part", _("%(member)s does not take part.") % {"member": member.code})
        if author.is_trader and messages.filter(member=member, from_member=True).count() >= MAX_MESSAGES_FROM_A_MEMBER:
            limit = _("A member may send %(count)s messages in an auction.") % {"count": MAX_MESSAGES_FROM_A_MEMBER}
            raise Refused("too_many_messages", limit)
        if to and not author.is_trader:
            messages.filter(member=to, from_member=True).update(dealt_with=True)
        messages.create(member=member, from_member=author.is_trader, author=author.username, at=change.now, text=text)


def unanswered(auction: Auction) -> QuerySet[Message]:
    """Members' messages that nobody has dealt with, the oldest first."""
    return auction.messages.filter(from_member=True, dealt_with=False).select_related("member").order_by("pk")


def _message_view(message: Message) -> MessageView:
    return {
        "at": time_text(message.at),
        "sender": "member" if message.from_member else "operator",
        "member": message.member.code if message.member else None,
        "headline": translated(message.headline, message.params) if message.headline else None,
        "text": message.text,
    }


def all_messages(auction: Auction) -> list[MessageView]:
    return [_message_view(message) for message in auction.messages.select_related("member").order_by("-pk")]


def messages_by_member(auction: Auction, member_ids: Collection[int]) -> dict[int, list[MessageView]]:
    """Each member's own and everyone's, the newest first."""
    found: dict[int, list[MessageView]] = defaultdict(list)
    messages = auction.messages.select_related("member").order_by("-pk")
    if len(member_ids) <= MOST_IDS_IN_A_QUERY:
        messages = messages.filter(Q(member__isnull=True) | Q(member__in=member_ids))
    for message in messages:
        view = _message_view(message)
        for member_id in [message.member_id] if message.member_id else member_ids:
            found[member_id].append(view)
    return found
