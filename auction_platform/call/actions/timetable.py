"""Opening the call, ending it and fixing the price. Only timers and the watchdog start these steps."""

from ...auctions import windows
from ...auctions.changes import Change
from ...auctions.lifecycle import halt, wait_for
from ...auctions.models import Status
from ...journal.encoding import time_text
from ...live.clock.closing import Closing, try_to_close
from ...rules.call.clearing import clear
from ...rules.call.orders import book_of
from ...rules.call.soundness import unsoundness
from ...rules.call.timing import Occasion
from ...rules.prices import optional_price_text
from ..models import CallAuction, Phase
from ..readiness import opening_blockers, tie_break_prices
from . import draws
from .results import make_firm


def advance(change: Change[CallAuction]) -> bool:
    """True if the call is over and its orders have not drained yet."""
    auction = change.auction
    if auction.status == Status.ANNOUNCED:
        _open(change)
        return False
    if auction.status == Status.RUNNING and auction.phase == Phase.CALL:
        note_end(change)
        if auction.call_ended_at:
            closing = try_to_close(change, auction.periods[-1][1])
            if closing is Closing.CLOSED:
                _fix_price(change)
            elif closing is Closing.DRAINING:
                return True
    if auction.status == Status.RUNNING and auction.phase == Phase.VALIDATION:
        if auction.supervised:
            wait_for(change, "validation")
        else:
            make_firm(change)
    return False


def _open(change: Change[CallAuction]) -> None:
    auction = change.auction
    if blockers := list(opening_blockers(auction, change.now)):
        # It stays due, because a reference price is entered outside the auction.
        if auction.waiting_for != "readiness":
            auction.waiting_for = "readiness"
            change.record("waiting", waiting_for="readiness", blockers=[one.message for one in blockers])
        return
    auction.last_trade_price, auction.reference_price = tie_break_prices(auction, change.now)
    change.read_clock()
    latest_end = change.now + auction.length
    auction.status, auction.phase, auction.waiting_for = Status.RUNNING, Phase.CALL, ""
    auction.phase_started_at, auction.phase_ends_at, auction.due_at = change.now, latest_end, latest_end
    windows.open_window(auction, change.now, latest_end)
    change.record(
        "started",
        latest_end=time_text(latest_end),
        last_trade_price=optional_price_text(auction.last_trade_price),
        reference_price=optional_price_text(auction.reference_price),
    )
    draws.draw(change, latest_end)


def note_end(change: Change[CallAuction]) -> None:
    """If the running call's end has passed, it is a secret no longer, and takes the place of the latest end."""
    auction = change.auction
    if auction.status != Status.RUNNING or auction.phase != Phase.CALL or auction.call_ended_at:
        return
    end = draws.passed_end(auction, change.now) if auction.ends_at_random else auction.phase_ends_at
    if end is not None and end <= change.now:
        auction.call_ended_at = auction.phase_ends_at = auction.due_at = end
        windows.move_end(auction, end)
        change.record("call_ended", at=time_text(end))
        draws.reveal(change)


def _fix_price(change: Change[CallAuction]) -> None:
    auction = change.auction
    book = list(book_of(auction.instructions.accepted()).values())
    result = clear(book, auction.pricing)
    if fault := unsoundness(book, result):
        halt(change, "unsound_result", fault)
        return
    auction.result = result.as_json()
    auction.phase, auction.phase_started_at, auction.phase_ends_at = Phase.VALIDATION, change.now, None
    change.record("price_fixed", result=auction.result)
    if auction.occasion == Occasion.VOLUME:  # §27
        left = {order.id: order.quantity - result.fills.get(order.id, 0) for order in book}
        change.record("rest_cancelled", orders={order: rest for order, rest in left.items() if rest})
    change.issue_checkpoint(final=False)
