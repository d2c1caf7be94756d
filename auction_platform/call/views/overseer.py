"""The operator's and the regulator's view: everything but the drawn end, and what a closed book says while sealed."""

from collections.abc import Sequence
from typing import cast

from django.utils import timezone

from ...auctions.errors import reason_view
from ...auctions.messaging import all_messages
from ...auctions.models import Status
from ...journal.encoding import time_text
from ...live.monitoring.health import health
from ...live.pushing.presence import present_anywhere
from ...live.pushing.witnesses import witness_follows
from ...market.models import Trade
from ...rules.call.orders import Order
from ...rules.call.procedure.announcing import announcing_faults
from ...rules.reasons import Reason
from ..facts import facts_at
from ..models import CallAuction
from ..readiness import opening_blockers
from .board import depth_view, indicative, order_view
from .shapes import Board, CallOverseerView, Rejection, RejectionReason, TradeView

REJECTIONS_SHOWN = 100


def overseer_view(auction: CallAuction, book: Sequence[Order], board: Board) -> CallOverseerView:
    present, with_orders = present_anywhere(auction.pk), {order.member for order in book}
    places = auction.participants.order_by("member__code")
    trades = Trade.objects.filter(auction_id=auction.pk).select_related("member", "account")
    sealed = auction.is_sealed
    return {
        **board,
        "view_type": "call_overseer",
        "stop_cause": auction.stop_cause or None,
        "stop_detail": auction.stop_detail or None,
        "sealed": sealed,
        "health": health(),
        "witness_follows": witness_follows(auction.pk),
        "readiness": [reason_view(reason) for reason in _blockers(auction)],
        "participants": [
            {
                "member": code,
                "name": name,
                "account": account,
                "connected": pk in present,
                "has_order": code in with_orders,
            }
            for pk, code, name, account in places.values_list("member", "member__code", "member__name", "account__code")
        ],
        "depth": None if sealed else depth_view(book),
        "indicative": None if sealed else indicative(auction, book),
        "orders": None if sealed else [{**order_view(auction, order), "member": order.member} for order in book],
        "rejected": _rejections(auction),
        "trades": [cast(TradeView, trade.as_json()) for trade in trades.order_by("contract", "side", "member__code")],
        "messages": all_messages(auction),
    }


def _blockers(auction: CallAuction) -> list[Reason]:
    if auction.status not in (Status.DRAFT, Status.ANNOUNCED):
        return []
    now = timezone.now()
    # Advice that names this very instant would make the view change all the time.
    minute = now.replace(second=0, microsecond=0)
    announcing = announcing_faults(facts_at(auction, minute)) if auction.status == Status.DRAFT else ()
    return [*announcing, *opening_blockers(auction, facts_at(auction, now))]


def _rejections(auction: CallAuction) -> list[Rejection]:
    latest = auction.instructions.filter(accepted=False).order_by("-pk")[:REJECTIONS_SHOWN]
    return [
        {
            "member": member,
            "arrived_at": time_text(arrived_at),
            "reasons": [_rejection_reason(auction, Reason(**remark)) for remark in remarks],
        }
        for member, arrived_at, remarks in latest.values_list("member__code", "arrived_at", "remarks")
    ]


def _rejection_reason(auction: CallAuction, reason: Reason) -> RejectionReason:
    if auction.is_sealed:  # a reason's words can quote a price
        return {"code": reason.code, "rule": reason.rule}
    return {**reason_view(reason)}
