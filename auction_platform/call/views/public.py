"""The announcement and the commitments, and price and quantity once they are firm."""

from django.utils import timezone

from ...auctions.models import Status
from ...auctions.views import public_fields
from ...journal.encoding import optional_time_text
from ...rules.contracts import parse_contract
from ...rules.prices import optional_price_text, price_text
from ..actions.draws import draws_view
from ..models import CallAuction
from ..readiness import market_of, replaced_reference_price
from .shapes import Announced, CallPublicView, MembersTerms, OwnReferencePrice


def public_view(auction: CallAuction) -> CallPublicView:
    result = auction.result
    if not result or auction.status != Status.FINISHED or auction.practice:
        return {**announced(auction), "result": None}
    return {
        **announced(auction),
        "result": {"status": result["status"], "price": result["price"], "quantity": result["quantity"]},
    }


def announced(auction: CallAuction) -> Announced:
    start = auction.postponed_to or auction.starts_at
    planned_end = start + auction.length if start else None
    return {
        **public_fields(auction),
        "model": "call",
        "occasion": auction.occasion,
        "occasion_label": auction.get_occasion_display(),
        "contracts": auction.contracts,
        "hours": sum(parse_contract(code).hours for code in auction.contracts),
        "call_seconds": auction.call_seconds,
        "announced_end": optional_time_text(planned_end),
        "ends_at_random": auction.ends_at_random,
        "book": auction.book,
        "method": auction.method,
        "shows_indicative": auction.shows_indicative,
        "notice": auction.notice,
        "for_last_resort": auction.for_last_resort,
        "own_reference_price": _own_reference_price(auction),
        "draws": draws_view(auction),
    }


def _own_reference_price(auction: CallAuction) -> OwnReferencePrice | None:
    """Beside the market's as it is now, or as it was when the call opened."""
    market_price = auction.market_reference_price
    if auction.reference_price is not None and auction.status in (Status.DRAFT, Status.ANNOUNCED):
        market_price = market_of(auction.contracts, timezone.now()).reference_price
    own = replaced_reference_price(auction, market_price)
    if own is None:
        return None
    return {"price": price_text(own.price), "market_price": price_text(own.market_price), "reason": own.reason}


def members_terms(auction: CallAuction) -> MembersTerms:
    """What is announced to members and not to the public (§22)."""
    usual = auction.usual
    return {
        "block": auction.block,
        "min_price": optional_price_text(auction.min_price),
        "max_price": optional_price_text(auction.max_price),
        "min_quantity": auction.min_quantity,
        "max_quantity": auction.max_quantity,
        "reference_price": optional_price_text(auction.reference_price),
        "last_trade_price": optional_price_text(auction.last_trade_price),
        "usual": {
            "min_price": optional_price_text(usual.min_price),
            "max_price": optional_price_text(usual.max_price),
            "max_quantity": usual.max_quantity,
        },
    }
