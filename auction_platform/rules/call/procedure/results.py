"""The price, its validation, the trades and the end (§7-8, §24, §27-29)."""

from dataclasses import dataclass

from ...procedure import lifecycle
from ...procedure.events import Event, Json
from ...procedure.facts import Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..clearing import clear
from ..ending import GRAIN
from ..orders import cite, positions
from ..timing import Occasion
from .draws import unnoted_end_faults, unrevealed_end_faults
from .facts import CALL, VALIDATION, CallFacts

NOT_VALIDATED = contradiction(cite("29"), "no result calls for the trades until it is validated")


@dataclass(frozen=True)
class PriceFixed(Event):
    action = "price_fixed"
    result: Json


def may_fix_price(event: PriceFixed, facts: CallFacts) -> Faults:
    """§7-8: once, from the book as it stood at the end."""
    if facts.status != Status.RUNNING or facts.phase != CALL or facts.call_ended_at is None:
        yield contradiction(cite("8"), "the price is fixed once, when the call has ended")
        return
    yield from unrevealed_end_faults(facts)
    for name, value in clear(facts.book(), facts.pricing).as_json().items():
        if event.result[name] == value:
            continue
        if name == "fills":
            yield contradiction(cite("8"), "the rules give other fills")
        else:
            yield contradiction(cite("8"), f"the rules give the {name} {value}")


@dataclass(frozen=True)
class RestCancelled(Event):
    action = "rest_cancelled"
    orders: Json


def unfilled(facts: CallFacts, result: Json) -> Json:
    left = {order.id: order.quantity - result["fills"].get(order.id, 0) for order in facts.book()}
    return {order_id: quantity for order_id, quantity in left.items() if quantity}


def may_cancel_rest(event: RestCancelled, facts: CallFacts) -> Faults:
    """§27."""
    fixing = next(iter(facts.in_this_step(PriceFixed)), None)
    if facts.occasion is not Occasion.VOLUME or fixing is None or facts.in_this_step(RestCancelled):
        yield contradiction(cite("27"), "the rest is cancelled as a volume auction's price is fixed")
    elif event.orders != unfilled(facts, fixing.result):
        yield contradiction(cite("27"), "this is not what is left of the orders")


@dataclass(frozen=True)
class ResultValidated(Event):
    action = "result_validated"


def may_validate(event: ResultValidated, facts: CallFacts) -> Faults:
    """§28."""
    if facts.status != Status.RUNNING:
        yield wrong_status(facts, cite("28"))
    elif facts.phase != VALIDATION:
        yield Reason("no_result_yet", cite("28"), gettext_noop("The price has not been fixed yet."))
    elif facts.supervised and not facts.actor:
        yield contradiction(cite("28"), "no operator validated the result")
    elif facts.in_this_step(ResultValidated):
        yield contradiction(cite("28"), "the result is validated twice")


def traded(facts: CallFacts) -> list[tuple[str, str, int]]:
    """What each member is to trade on each side, in each contract, once the result is validated."""
    if facts.practice or facts.result is None:
        return []
    return positions(facts.book(), facts.result["fills"])


@dataclass(frozen=True)
class InstrumentalTradesCancelled(Event):
    action = "instrumental_trades_cancelled"
    product: str
    trades: list[Json]


def instrumental_trades(facts: CallFacts) -> InstrumentalTradesCancelled | None:
    trades = [{"member": member, "side": side, "quantity": quantity} for member, side, quantity in traded(facts)]
    if facts.block is None or not trades:
        return None
    return InstrumentalTradesCancelled(facts.block["instrumental_product"], trades)


def may_cancel_instrumental_trades(event: InstrumentalTradesCancelled, facts: CallFacts) -> Faults:
    """§24."""
    if not facts.in_this_step(ResultValidated):
        yield NOT_VALIDATED
    elif facts.in_this_step(InstrumentalTradesCancelled) or event != instrumental_trades(facts):
        yield contradiction(cite("24"), "these are not the trades of a block auction's instrumental product")


def may_make_trades(event: lifecycle.TradesMade, facts: CallFacts) -> Faults:
    """§29. Reading: they take their dates from the call's last instant, which lies within its contracts' trading."""
    yield from lifecycle.may_make_trades(event, facts)
    if not facts.in_this_step(ResultValidated):
        yield NOT_VALIDATED
    elif event.dated_at + GRAIN != facts.call_ended_at:
        yield contradiction(cite("11"), "the trades are not dated by the end of the call")


def may_end(event: lifecycle.Ended, facts: CallFacts) -> Faults:
    yield from lifecycle.may_end(event, facts)
    yield from unnoted_end_faults(facts)
    yield from unrevealed_end_faults(facts)
    if (event.status == Status.FINISHED) != bool(facts.in_this_step(ResultValidated)):
        yield contradiction(cite("29"), "only a validated result finishes a call")
