"""Who has access: the list that a member confirms when it applies, and that the start of an auction records."""

from collections.abc import Collection
from dataclasses import asdict, dataclass

from django.db.models import Prefetch, Q

from ..journal.encoding import canonical, sha256
from ..market.models import ApiToken, User
from .stakes import hands


@dataclass(frozen=True)
class Holder:
    username: str
    role: str
    member: str | None
    email: str
    view_only: bool
    tokens: list[str]  # their names
    recent_hands: list[str]  # who made or recovered the account lately


def holders(member_ids: Collection[int], *, with_overseers: bool = False) -> list[Holder]:
    whose = Q(member__in=member_ids)
    if with_overseers:
        whose |= Q(member__isnull=True)
    tokens = Prefetch("api_tokens", ApiToken.objects.usable().order_by("created_at", "name"))
    users = User.objects.filter(whose, is_active=True).select_related("member").prefetch_related(tokens)
    known_hands = hands()
    return [
        Holder(
            username=user.username,
            role=user.role,
            member=user.member.code if user.member else None,
            email=user.email,
            view_only=user.view_only,
            tokens=[token.name for token in user.api_tokens.all()],
            recent_hands=sorted(known_hands.get(user.username, ())),
        )
        for user in users
    ]


def digest(listed: list[Holder]) -> str:
    """Ties a confirmation to the list that was on the page."""
    return sha256(canonical([asdict(holder) for holder in listed]))
