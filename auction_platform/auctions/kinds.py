"""What a kind of auction registers. The layers below it know nothing else about it."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any, Generic, Self, cast
from uuid import UUID

from django.contrib.auth.models import AnonymousUser
from django.http import Http404, HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from rest_framework.serializers import Serializer

from ..market.models import Role, User
from .changes import PROCEDURES, AnyAuction, Change, Procedure
from .models import Auction, visible_to
from .schema import ViewSerializer

View = Mapping[str, Any]  # any role's, of any kind. Each kind builds its own as a TypedDict


@dataclass(frozen=True)
class Viewer:
    """All that a view may depend on, besides the auction and the language."""

    role: str
    member_id: int | None = None

    @classmethod
    def of(cls, user: User | AnonymousUser) -> Self:
        return cls(user.role, user.member_id) if isinstance(user, User) else cls("public")

    @property
    def oversees(self) -> bool:
        return self.role in (Role.OPERATOR, Role.REGULATOR)


def by_role(
    viewers: Collection[Viewer], of_members: Mapping[int, View], of_overseers: View | None, public: Callable[[], View]
) -> dict[Viewer, View]:
    views = {}
    for viewer in viewers:
        if viewer.member_id:
            views[viewer] = of_members[viewer.member_id]
        elif viewer.oversees and of_overseers:
            views[viewer] = of_overseers
        else:
            views[viewer] = public()
    return views


@dataclass(frozen=True)
class Kind(Generic[AnyAuction]):
    name: str
    table: type[AnyAuction]
    models: tuple[str, ...]  # the values of "model" that make an auction of this kind
    draft_serializer: type[Serializer]
    view_serializer: type[ViewSerializer]

    procedure: Procedure[AnyAuction]
    # Makes a draft from what draft_serializer has read.
    create: Callable[[Mapping[str, Any], User], AnyAuction]
    # Given the reason for waiving deadlines, refuses a draft that is not ready or returns its terms for the journal.
    announce: Callable[[Change[AnyAuction], str], dict[str, Any]]
    # Does whatever is due, idempotently. True if it only waits for bids to drain, and should be tried again soon.
    advance: Callable[[Change[AnyAuction]], bool]
    # Called before the suspension is journalled. The other three are called once their guard has agreed.
    suspend: Callable[[Change[AnyAuction]], None]
    resume: Callable[[Change[AnyAuction]], None]
    extend: Callable[[Change[AnyAuction], timedelta], None]
    cancel: Callable[[Change[AnyAuction]], None]
    time_on_resuming: Callable[[AnyAuction], timedelta | None]
    # Whose word a provisional result waits for, and how it is given.
    validated_by: str
    validate: Callable[[AnyAuction, User], None]

    # What each viewer may see, with a number of queries that does not grow with the viewers.
    views: Callable[[AnyAuction, Collection[Viewer]], dict[Viewer, View]]
    page: Callable[[HttpRequest, AnyAuction], HttpResponse]
    # Its "model" in words and its "contracts", for lists that the public may read.
    summary: Callable[[AnyAuction], dict[str, Any]]
    has_deadlines: bool = False  # which the operator may waive when announcing
    open_to_all: bool = False  # any member can join after the start
    # The auctions past a deadline that is secret, and so cannot be in due_at or in a timer.
    secretly_due: Callable[[datetime], Collection[UUID]] = lambda now: ()


KINDS: dict[str, Kind] = {}


def register(kind: Kind) -> None:
    KINDS[kind.name] = kind
    PROCEDURES[kind.table] = kind.procedure


def kind_of(auction: Auction) -> Kind:
    return KINDS[auction.kind]


def specific(auction: Auction) -> Auction:
    """The auction as a row of its own kind."""
    table: type[Auction] = kind_of(auction).table
    return auction if isinstance(auction, table) else table._default_manager.get(pk=auction.pk)


def find(table: type[AnyAuction], user: User | AnonymousUser, auction_id: UUID) -> AnyAuction:
    """What the caller may not know of looks the same as what does not exist."""
    try:
        return cast(AnyAuction, table._default_manager.get(visible_to(user), pk=auction_id))
    except Auction.DoesNotExist:
        raise Http404(_("There is no such auction.")) from None


def find_any(user: User | AnonymousUser, auction_id: UUID) -> Auction:
    return specific(find(Auction, user, auction_id))
