"""What call auctions register with the layers below."""

from collections.abc import Collection
from typing import Any

from ..auctions.changes import Procedure
from ..auctions.kinds import Kind, View, Viewer, by_role
from ..market.models import Role
from ..rules.call.orders import book_of
from ..rules.call.procedure.guards import CALL_GUARDS
from .actions import drafts, draws, interruptions, timetable
from .actions.results import validate
from .facts import facts_of
from .models import CallAuction
from .pages.following import auction_page
from .serializers import CallDraftSerializer, CallViewSerializer
from .views.board import board
from .views.member import member_views
from .views.overseer import overseer_view
from .views.public import public_view

REFUSAL_CODES = {
    "not_five_minutes": "cannot_extend",
    "too_late_to_extend": "cannot_extend",
    "too_late_to_open": "outside_window",
}


def views(auction: CallAuction, viewers: Collection[Viewer]) -> dict[Viewer, View]:
    member_ids = {viewer.member_id for viewer in viewers if viewer.member_id}
    overseen = any(viewer.oversees for viewer in viewers)
    if not member_ids and not overseen:
        return dict.fromkeys(viewers, public_view(auction))
    instructions = auction.instructions.all()
    if auction.is_sealed and not overseen:
        instructions = instructions.filter(member__in=member_ids)  # or the time it takes would count rivals' orders
    book = list(book_of(instructions.accepted()).values())
    shared = board(auction, book)
    of_members = member_views(auction, book, shared, member_ids) if member_ids else {}
    of_overseers = overseer_view(auction, book, shared) if overseen else None
    return by_role(viewers, of_members, of_overseers, lambda: public_view(auction))


def summary(auction: CallAuction) -> dict[str, Any]:
    return {"model": auction.get_occasion_display(), "contracts": auction.contracts}


CALL = Kind(
    name="call",
    table=CallAuction,
    models=("call",),
    draft_serializer=CallDraftSerializer,
    view_serializer=CallViewSerializer,
    procedure=Procedure[CallAuction](CALL_GUARDS, facts_of, REFUSAL_CODES),
    validated_by=Role.OPERATOR,
    validate=validate,
    create=drafts.create_draft,
    announce=drafts.announce,
    advance=timetable.advance,
    suspend=interruptions.suspend,
    resume=interruptions.resume,
    time_on_resuming=interruptions.time_on_resuming,
    extend=interruptions.extend,
    cancel=interruptions.cancel,
    views=views,
    page=auction_page,
    summary=summary,
    open_to_all=True,
    secretly_due=draws.secretly_due,
)
