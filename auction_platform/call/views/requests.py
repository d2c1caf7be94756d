"""A block request with its checks, for the member that made it and for overseers."""

from django.db.models import QuerySet

from ...auctions.errors import reason_view
from ...journal.encoding import optional_time_text, time_text
from ...market.models import User
from ...market.wording import words
from ...rules.call.blocks import LEAST_CALL
from ...rules.prices import price_text
from ..actions.blocks import advice, standing_checks
from ..models import BlockRequest, Submission
from .shapes import BlockRequestView


def requests_of(user: User) -> QuerySet[BlockRequest]:
    """Those that this user may know of, the newest first."""
    requests = BlockRequest.objects.select_related("member").order_by("-received_at")
    return requests.filter(member=user.member) if user.is_trader else requests


def request_view(request: BlockRequest) -> BlockRequestView:
    checks = standing_checks(request)
    is_untimely = any(not check.passed and not check.waivable for check in checks)
    is_pending = request.state == Submission.State.PENDING
    return {
        "id": str(request.pk),
        "member": request.member.code,
        "contracts": request.contracts,
        "side": request.side,
        "quantity": request.quantity,
        "price": price_text(request.price),
        "wanted_start": time_text(request.wanted_start),
        "received_at": time_text(request.received_at),
        "state": request.state,
        "decided_at": optional_time_text(request.decided_at),
        "reason": request.reason,
        "auction": str(request.auction_id) if request.auction_id else None,
        "cancelled_auction": str(request.cancelled_auction_id) if request.cancelled_auction_id else None,
        "checks": [
            {**reason_view(check.requirement), "passed": check.passed, "waivable": check.waivable} for check in checks
        ],
        "advice": words(advice(request, request.wanted_start, LEAST_CALL)) if is_pending and is_untimely else None,
    }
