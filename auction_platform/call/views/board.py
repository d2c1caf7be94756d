"""What members and overseers see alike: the terms, the timetable, an open book's depth and the result."""

from collections.abc import Sequence

from ...auctions.models import Status
from ...auctions.views import progress_fields
from ...journal.encoding import optional_time_text
from ...rules.call.clearing import NeedsReferencePrice, clear, depth
from ...rules.call.orders import Order
from ...rules.prices import optional_price_text, price_text
from .. import labels
from ..models import Book, CallAuction
from .public import announced, members_terms
from .shapes import Board, CallResult, DepthLevel, OrderView, Outcome

MAX_LEVELS = 200


def board(auction: CallAuction, book: Sequence[Order]) -> Board:
    is_open = auction.book == Book.OPEN
    return {
        **announced(auction),
        **members_terms(auction),
        **progress_fields(auction),
        "waiting_for": auction.waiting_for or None,
        "call_ended_at": optional_time_text(auction.call_ended_at),
        "depth": depth_view(book) if is_open else None,
        "indicative": indicative(auction, book) if is_open and auction.shows_indicative else None,
        "result": _result(auction),
    }


def depth_view(book: Sequence[Order]) -> list[DepthLevel]:
    """The highest price first. Of a very deep book, the levels around the place where it crosses."""
    levels = depth(book)
    crossing = sum(level.imbalance > 0 for level in levels)
    first = max(0, min(crossing - MAX_LEVELS // 2, len(levels) - MAX_LEVELS))
    return [
        {"price": price_text(price), "buy": buy, "sell": sell, "demand": demand, "supply": supply}
        for price, buy, sell, demand, supply in reversed(levels[first : first + MAX_LEVELS])
    ]


def indicative(auction: CallAuction, book: Sequence[Order]) -> Outcome | None:
    if auction.result is not None or auction.has_ended:
        return None
    try:
        result = clear(book, auction.pricing)
    except NeedsReferencePrice:
        return None  # the call has not opened
    return {"price": optional_price_text(result.price), "quantity": result.quantity}


def _result(auction: CallAuction) -> CallResult | None:
    if auction.result is None or auction.status == Status.CANCELLED:
        return None
    step = auction.result["step"]
    return {
        "status": auction.result["status"],
        "price": auction.result["price"],
        "quantity": auction.result["quantity"],
        "step": step,
        "rule": auction.result["rule"],
        "explanation": step and str(labels.STEPS[step]),
        "firm": auction.status == Status.FINISHED,
    }


def order_view(auction: CallAuction, order: Order) -> OrderView:
    stands = auction.result is not None and auction.status != Status.CANCELLED
    return {
        "id": order.id,
        "side": order.side.value,
        "price": price_text(order.price),
        "quantity": order.quantity,
        "since": optional_time_text(order.since),
        "fixed": order.fixed,
        "filled": auction.result["fills"].get(order.id, 0) if auction.result and stands else None,
    }
