"""What the rules allow in a call auction, and the regulator should still see first."""

from collections.abc import Iterator

from ...rules.calendar import Calendar, market_date
from ...rules.call.blocks import LEAST_CALL
from ...rules.call.ending import LAST_STRETCH
from ...rules.call.orders import cite
from ...rules.call.procedure.announcing import BlockApproved, CheckWaived
from ...rules.call.procedure.facts import CallFacts
from ...rules.call.procedure.start import TOLERATED_BLOCK_DELAY, ReferencePriceReplaced, Started
from ...rules.prices import price_text
from ...rules.procedure.events import Event
from ...rules.procedure.lifecycle import Cancelled
from ...rules.procedure.postponing import StartPostponed
from ...rules.reasons import Reason, gettext_noop
from ...rules.session import cite as cite_aviso
from ...rules.session import hours_on, time_param


def call_departures(event: Event, facts: CallFacts) -> Iterator[Reason]:
    match event:
        case BlockApproved() if facts.length - LAST_STRETCH < LEAST_CALL:
            text = gettext_noop("As announced, the call could end after %(seconds)s seconds, under five minutes.")
            yield Reason("short_call", cite("14a"), text, {"seconds": (facts.length - LAST_STRETCH).seconds})
        case CheckWaived():
            text = gettext_noop("A check on the request of %(member)s was waived.")
            yield Reason("waived", event.rule, text, {"member": event.member})
        case StartPostponed():
            text = gettext_noop("The start was missed, and was set again for %(time)s.")
            yield Reason("postponed", cite("2"), text, {"time": time_param(event.starts_at)})
        case ReferencePriceReplaced():
            text = gettext_noop(
                "The operator's reference price of %(price)s €/MWh takes the place of the market's, %(market)s €/MWh."
            )
            prices: dict[str, str | int] = {"price": price_text(event.price), "market": price_text(event.market_price)}
            yield Reason("own_reference_price", cite("8c vi"), text, prices)
        case Started() if not facts.practice:
            yield from _at_the_start(facts)
        case Cancelled() if facts.result and facts.result["quantity"]:
            text = gettext_noop(
                "The auction was cancelled once its result was known: %(quantity)s contracts at %(price)s €/MWh."
            )
            outcome = {"quantity": facts.result["quantity"], "price": facts.result["price"]}
            yield Reason("result_not_validated", cite("28"), text, outcome)


def _at_the_start(facts: CallFacts) -> Iterator[Reason]:
    if facts.due_to_start and facts.now > facts.due_to_start + TOLERATED_BLOCK_DELAY:
        text = gettext_noop("The call opened late. It was announced for %(time)s.")
        yield Reason("opened_late", cite("2"), text, {"time": time_param(facts.due_to_start)})
    day = market_date(facts.now)
    if hours_on(day, facts.calendar()) != hours_on(day, Calendar()):
        text = gettext_noop("The session's hours were changed for that day.")
        yield Reason("changed_hours", cite_aviso("7"), text)
