"""Opening the call: at the time announced, in its part of the session, with its tie-break (§2, §8c, §13, §22-23)."""

from dataclasses import astuple, dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from ...calendar import market_date
from ...procedure import lifecycle
from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction, wrong_status
from ...procedure.interruptions import LEAST_NOTICE, TOLERATED_DELAY
from ...procedure.postponing import StartPostponed, postponing_faults
from ...reasons import Reason, gettext_noop
from ...session import hours_on
from ..clearing import Method
from ..orders import cite
from ..timing import Occasion
from .facts import VALIDATION, CallFacts
from .ordering import FIXED_ORDERS

# A timer's usual delay must not cost a call that was planned to the last second of its window.
TIMER_DELAY = timedelta(seconds=5)
# Ours: §22c announces a block's end too, and all of its call may be five minutes.
TOLERATED_BLOCK_DELAY = timedelta(minutes=1)
NO_REFERENCE_PRICE = Reason(
    "no_reference_price",
    cite("8c vi"),
    gettext_noop("A symmetric call does not open without a reference price. Enter one among the market prices."),
)
TOO_LATE = Reason(
    "too_late_to_open",
    cite("2"),
    gettext_noop("The call can no longer run in the part of the session for which it was announced. Cancel it."),
)


def _rule(facts: CallFacts) -> str:
    if facts.occasion is Occasion.BLOCK:
        return cite("13, §22c")
    return cite("2")


def fits_its_window(facts: CallFacts, latest_end: datetime) -> bool:
    """The one for which it was announced: in another, its notice and its prices would be out of date."""
    timing = facts.timing()
    if timing is None or facts.due_to_start is None:
        return True
    window = timing.window_of(facts.due_to_start, facts.length)
    return window is not None and latest_end <= window[1]


def _is_late(facts: CallFacts) -> bool:
    if facts.practice or facts.due_to_start is None or facts.edition == FIRST_EDITION:
        return False
    delay = facts.now - facts.due_to_start
    if facts.occasion is Occasion.BLOCK:
        return delay > TOLERATED_BLOCK_DELAY
    return delay > TOLERATED_DELAY


def _fits_later_that_day(facts: CallFacts) -> bool:
    timing = facts.timing()
    if timing is None or facts.starts_at is None:
        return True
    start = timing.earliest_start(facts.now + LEAST_NOTICE, facts.length)
    return start is not None and market_date(start) == market_date(facts.starts_at)


def opening_faults(facts: CallFacts, reference_price: Decimal | None) -> Faults:
    """Why the call cannot open by itself now, or when its time comes."""
    if facts.pricing.method is Method.SYMMETRIC and reference_price is None:
        yield NO_REFERENCE_PRICE
    if facts.status != Status.ANNOUNCED:
        return
    if _is_late(facts) or not fits_its_window(facts, facts.now - TIMER_DELAY + facts.length):
        if _fits_later_that_day(facts):
            text = gettext_noop("The call has missed its time. Set a new start, which members are told beforehand.")
            yield Reason("start_is_late", _rule(facts), text)
        else:
            yield TOO_LATE


def may_postpone_start(event: StartPostponed, facts: CallFacts) -> Faults:
    """§13, §22c: a call that has missed its time is announced again."""
    if faults := list(postponing_faults(event, facts, _rule(facts))):
        yield from faults
    elif facts.is_only_waiting_for_its_timer():
        yield Reason("is_opening", _rule(facts), gettext_noop("The call is opening. Look again in a moment."))
    elif timing := facts.timing():
        yield from timing.faults(event.starts_at, facts.length)


def may_wait(event: lifecycle.Waiting, facts: CallFacts) -> Faults:
    yield from lifecycle.may_wait(event, facts)
    if event.waiting_for == "readiness":
        if facts.due_to_start is None or facts.now < facts.due_to_start:
            yield contradiction(_rule(facts), "the call waits before its time has come")
    elif (event.waiting_for, facts.phase, facts.supervised) != ("validation", VALIDATION, True):
        yield contradiction(cite("28"), "an open call waits only for its result to be validated")


def replaces_market_price(occasion: str, own: Decimal | None, market: Decimal | None) -> bool:
    """A volume auction has one price, which is its deal's, so no reference price decides anything in it."""
    return occasion != Occasion.VOLUME and None not in (own, market) and own != market


@dataclass(frozen=True)
class ReferencePriceReplaced(Event):
    action = "reference_price_replaced"
    price: Decimal
    market_price: Decimal
    reason: str


def may_replace_reference_price(event: ReferencePriceReplaced, facts: CallFacts) -> Faults:
    """Ours, beside §8c vi: the operator may announce a price of its own. That is put on record as the call opens."""
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, cite("8c vi"))
    is_announced = event.price == facts.pricing.reference_price
    if not is_announced or not replaces_market_price(facts.occasion, event.price, event.market_price):
        yield contradiction(cite("8c vi"), "this is not an announced reference price that differs from the market's")


@dataclass(frozen=True)
class Started(Event):
    action = "started"
    latest_end: datetime
    last_trade_price: Decimal | None
    reference_price: Decimal | None
    market_reference_price: Decimal | None = None
    hours: list[str] | None = None  # of that day's session, so that a verifier can work out the call's window


def session_hours(facts: CallFacts) -> list[str] | None:
    if facts.practice or facts.edition == FIRST_EDITION:
        return None
    return [clock.isoformat() for clock in astuple(hours_on(market_date(facts.now), facts.calendar()))]


def may_start(event: Started, facts: CallFacts) -> Faults:
    """The market's prices and the members' standing are not in the journal, and are taken as stated."""
    rule = _rule(facts)
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, rule)
        return
    if facts.due_to_start is None or facts.now < facts.due_to_start:
        yield contradiction(rule, "the call opens before its time")
    if event.latest_end != facts.now + facts.length:
        yield contradiction(rule, "the call does not have its announced length")
    if event.hours != session_hours(facts):
        yield contradiction(rule, "the entry does not state the session's hours")
    if facts.fixed_orders() != FIXED_ORDERS.get(facts.occasion, 0):
        yield contradiction(cite("2d, §23"), "the call opens without the orders that it starts from")
    yield from opening_faults(facts, event.reference_price)
    yield from _reference_price_faults(event, facts)


def _reference_price_faults(event: Started, facts: CallFacts) -> Faults:
    own, market = facts.pricing.reference_price, event.market_reference_price
    if own not in (None, event.reference_price):
        yield contradiction(cite("8c vi"), "this is not the announced reference price")
    if own is None and facts.edition > FIRST_EDITION and event.reference_price != market:
        yield contradiction(cite("8c vi"), "this is not the market's reference price")
    on_record = [replacement.market_price for replacement in facts.in_this_step(ReferencePriceReplaced)]
    due = []
    if replaces_market_price(facts.occasion, own, market):
        due = [market]
    if on_record != due:
        yield contradiction(cite("8c vi"), "the journal must say so when the market's reference price is replaced")
