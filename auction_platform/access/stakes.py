"""Which real auctions a change of access touches, and who could be behind an account while they last."""

from collections import defaultdict
from collections.abc import Callable
from datetime import datetime
from uuid import UUID

from django.db.models import QuerySet
from django.utils import timezone

from ..market.models import Member, User
from ..rules.second_person import LATELY
from .models import RecordEntry
from .record import Event

# Given a member, or None for an operator or a regulator: each auction at stake, and when it was announced.
Finder = Callable[[Member | None], dict[UUID, datetime]]
_finders: list[Finder] = []

# The release logged a new user as "added", and any edit of one as "changed".
SETS_THE_ADDRESS = ("added", "changed", Event.USER_ADDED.key, Event.EMAIL_CHANGED.key)
GIVES_A_HAND = (*SETS_THE_ADDRESS, Event.LINK_MADE.key, Event.RESET.key, Event.ENABLED.key, Event.VIEW_ONLY_LIFTED.key)


def register_finder(finder: Finder) -> None:
    """Auctions belong to a layer above, which tells this one how to find them."""
    _finders.append(finder)


def auctions_at_stake(member: Member | None) -> dict[UUID, datetime]:
    return {auction_id: announced for finder in _finders for auction_id, announced in finder(member).items()}


def start_of_lately() -> datetime:
    """Counted back from the announcement, so that no account comes of age while an auction lasts."""
    return min([timezone.now(), *auctions_at_stake(None).values()]) - LATELY


def hands() -> dict[str, set[str]]:
    found = defaultdict(set)
    for account, hand in _lately(GIVES_A_HAND).values_list("about", "actor"):
        if hand != account:
            found[account].add(hand)
    return dict(found)


def address_is_settled(user: User) -> bool:
    """False if whoever entered the address lately could be the one who reads its mail."""
    return not _lately(SETS_THE_ADDRESS).filter(about=user.username).exclude(actor=user.username).exists()


def _lately(actions: tuple[str, ...]) -> QuerySet[RecordEntry]:
    about_users = RecordEntry.objects.filter(about_type="user", action__in=actions, at__gte=start_of_lately())
    return about_users.exclude(actor="")
