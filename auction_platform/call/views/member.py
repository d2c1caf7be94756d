"""A member's view: the board, and its own orders."""

from collections import defaultdict
from collections.abc import Collection, Sequence

from ...auctions.errors import reason_view
from ...auctions.messaging import messages_by_member
from ...journal.encoding import time_text
from ...market.models import Member
from ...rules.call.orders import Order
from ...rules.reasons import Reason
from ..models import CallAuction
from .board import order_view
from .shapes import Board, CallMemberView, InstructionView

INSTRUCTIONS_SHOWN = 30


def member_views(
    auction: CallAuction, book: Sequence[Order], board: Board, member_ids: Collection[int]
) -> dict[int, CallMemberView]:
    codes = dict(Member.objects.filter(pk__in=member_ids).values_list("pk", "code"))
    accounts = dict(auction.participants.filter(member__in=member_ids).values_list("member", "account__code"))
    messages = messages_by_member(auction, member_ids)
    orders = defaultdict(list)
    for order in book:
        orders[order.member].append(order)
    sent: dict[int, list[InstructionView]] = defaultdict(list)
    for one in auction.instructions.filter(member__in=member_ids).defer("receipt").order_by("-arrived_at", "-pk"):
        if len(sent[one.member_id]) < INSTRUCTIONS_SHOWN:
            remarks = [reason_view(Reason(**remark)) for remark in one.remarks]
            sent[one.member_id].append(
                {
                    "id": str(one.public_id),
                    "action": one.action,
                    "order": one.order,
                    "side": one.side or None,
                    "price": one.price or None,
                    "quantity": one.quantity,
                    "arrived_at": time_text(one.arrived_at),
                    "placed_by": one.placed_by,
                    "status": "accepted" if one.accepted else "rejected",
                    "reasons": [] if one.accepted else remarks,
                    "warnings": remarks if one.accepted else [],
                }
            )
    return {
        member_id: {
            **board,
            "view_type": "call_member",
            "member": code,
            "account": accounts.get(member_id),
            "orders": [order_view(auction, order) for order in orders[code]],
            "instructions": sent[member_id],
            "messages": messages[member_id],
        }
        for member_id, code in codes.items()
    }
