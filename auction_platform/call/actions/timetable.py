"""Opening the call, ending it and fixing the price. Only timers and the watchdog start these steps."""

from ...auctions import windows
from ...auctions.changes import Change
from ...auctions.lifecycle import halt, wait_for
from ...auctions.models import Status
from ...live.clock.closing import Closing, try_to_close
from ...rules.call.clearing import clear
from ...rules.call.procedure.draws import CallEnded
from ...rules.call.procedure.results import PriceFixed, RestCancelled, unfilled
from ...rules.call.procedure.start import Started, session_hours
from ...rules.call.soundness import unsoundness
from ...rules.call.timing import Occasion
from ...rules.procedure.lifecycle import Waiting
from ..facts import facts_at
from ..models import CallAuction, Phase
from ..readiness import market_of, opening_blockers, reference_price, replaced_reference_price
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
    market = market_of(auction.contracts, change.now)
    change.read_clock()
    facts = facts_at(auction, change.now)
    if blockers := list(opening_blockers(auction, facts, market)):
        # It stays due, because a reference price is entered outside the auction.
        if auction.waiting_for != "readiness":
            change.enact(Waiting("readiness", [blocker.message for blocker in blockers]), facts)
            auction.waiting_for = "readiness"
        return
    if replacement := replaced_reference_price(auction, market.reference_price):
        change.enact(replacement, facts)
    latest_end, reference = change.now + auction.length, reference_price(auction, market)
    change.enact(Started(latest_end, market.last_trade, reference, market.reference_price, session_hours(facts)), facts)
    auction.last_trade_price, auction.reference_price = market.last_trade, reference
    auction.market_reference_price = market.reference_price
    auction.status, auction.phase, auction.waiting_for = Status.RUNNING, Phase.CALL, ""
    auction.phase_started_at, auction.phase_ends_at, auction.due_at = change.now, latest_end, latest_end
    windows.open_window(auction, change.now, latest_end)
    draws.draw(change, latest_end)


def note_end(change: Change[CallAuction]) -> None:
    """If the running call's end has passed, it is a secret no longer, and takes the place of the latest end."""
    auction, facts = change.auction, facts_at(change.auction, change.now)
    if facts.is_calling and (end := facts.end_by(change.now)):
        change.enact(CallEnded(end), facts)
        auction.call_ended_at = auction.phase_ends_at = auction.due_at = end
        windows.move_end(auction, end)
        draws.reveal(change)


def _fix_price(change: Change[CallAuction]) -> None:
    auction, facts = change.auction, facts_at(change.auction, change.now)
    clearing = clear(facts.book(), auction.pricing)
    if fault := unsoundness(facts.book(), clearing):
        halt(change, "unsound_result", fault)
        return
    result = clearing.as_json()
    change.enact(PriceFixed(result), facts)
    auction.result = result
    auction.phase, auction.phase_started_at, auction.phase_ends_at = Phase.VALIDATION, change.now, None
    if auction.occasion == Occasion.VOLUME:
        change.enact(RestCancelled(unfilled(facts, result)), facts)
    change.issue_checkpoint(final=False)
