"""What CUR auctions register with the layers below."""

from collections.abc import Collection
from typing import Any

from ..auctions.changes import Procedure
from ..auctions.kinds import Kind, View, Viewer, by_role
from ..market.models import Role
from ..rules.cur.procedure.guards import CUR_GUARDS
from .actions import announcing, drafts, interruptions, supervision, timetable
from .facts import facts_of
from .models import MODEL_LABELS, CurAuction
from .pages.following import auction_page
from .serializers import CurDraftSerializer, CurViewSerializer
from .views.member import member_views
from .views.overseer import overseer_view
from .views.public import Board, public_view


def views(auction: CurAuction, viewers: Collection[Viewer]) -> dict[Viewer, View]:
    overseen = any(viewer.oversees for viewer in viewers)
    board = Board.of(auction, with_curves=overseen)
    member_ids = {viewer.member_id for viewer in viewers if viewer.member_id}
    of_members = member_views(board, member_ids) if member_ids else {}
    of_overseers = overseer_view(board) if overseen else None
    return by_role(viewers, of_members, of_overseers, lambda: public_view(board))


def summary(auction: CurAuction) -> dict[str, Any]:
    return {"model": auction.get_model_display(), "contracts": [lot.contract for lot in auction.lots.all()]}


CUR = Kind(
    name="cur",
    table=CurAuction,
    models=tuple(MODEL_LABELS),
    draft_serializer=CurDraftSerializer,
    view_serializer=CurViewSerializer,
    procedure=Procedure(CUR_GUARDS, facts_of),
    validated_by=Role.REGULATOR,
    validate=supervision.validate_result,
    create=drafts.create_draft,
    announce=announcing.announce,
    advance=timetable.advance,
    suspend=interruptions.suspend,
    resume=interruptions.resume,
    time_on_resuming=interruptions.time_on_resuming,
    extend=interruptions.extend,
    cancel=interruptions.cancel,
    views=views,
    page=auction_page,
    summary=summary,
    has_deadlines=True,
)
