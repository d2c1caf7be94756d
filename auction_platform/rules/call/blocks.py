"""The checks on a member's request for a block auction (§11-20)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from decimal import Decimal

from ..calendar import Calendar, market_date
from ..contracts import Contract, Maturity
from ..prices import TICK, price_text
from ..reasons import Reason, gettext_noop
from ..session import SessionPhase, phase_at, session_on, time_param
from .orders import Side, cite
from .timing import Occasion, Timing

LEAST_QUANTITY = {  # §16
    Maturity.DAY: 200,
    Maturity.WEEKEND: 200,
    Maturity.WEEK: 100,
    Maturity.MONTH: 50,
    Maturity.QUARTER: 50,
    Maturity.YEAR: 25,
}
MARGIN_TICKS = {  # §19
    Maturity.DAY: 200,
    Maturity.WEEKEND: 200,
    Maturity.WEEK: 75,
    Maturity.MONTH: 75,
    Maturity.QUARTER: 50,
    Maturity.YEAR: 50,
}
LATE_REQUEST = timedelta(minutes=30)  # §12
LEAST_NOTICE = timedelta(minutes=5)  # §13
LEAST_CALL = timedelta(minutes=5)  # §14a


@dataclass(frozen=True)
class Market:
    """One contract's prices at one moment."""

    best_bid: Decimal | None = None
    best_offer: Decimal | None = None
    last_trade: Decimal | None = None
    reference_price: Decimal | None = None


@dataclass(frozen=True)
class Block:
    contracts: Sequence[Contract]  # Reading: several are a strip, with the same quantity of each
    side: Side
    quantity: int
    price: Decimal
    received_at: datetime


@dataclass(frozen=True)
class Check:
    requirement: Reason
    passed: bool
    waivable: bool = False  # §20


def order_checks(block: Block, market: Market, operator_value: Decimal | None) -> list[Check]:
    """The market is that of the time of the request. A strip has none, and is held to the operator's value."""
    least = max(LEAST_QUANTITY[contract.maturity] for contract in block.contracts)
    text = gettext_noop("The quantity must be at least %(least)s contracts.")
    quantity = Check(Reason("least_quantity", cite("16"), text, {"least": least}), block.quantity >= least, True)
    return [quantity, _price_check(block, market, operator_value)]


_PRICE_TEXTS = {
    (Side.BUY, "a"): gettext_noop("The price must be above %(bound)s, the best bid."),
    (Side.BUY, "b"): gettext_noop("The price must be above %(bound)s, the last trade less the margin."),
    (Side.BUY, "c i"): gettext_noop("The price must be above %(bound)s, the reference price less the margin."),
    (Side.BUY, "c ii"): gettext_noop("The price must be above %(bound)s, the operator's value."),
    (Side.SELL, "a"): gettext_noop("The price must be below %(bound)s, the best offer."),
    (Side.SELL, "b"): gettext_noop("The price must be below %(bound)s, the last trade plus the margin."),
    (Side.SELL, "c i"): gettext_noop("The price must be below %(bound)s, the reference price plus the margin."),
    (Side.SELL, "c ii"): gettext_noop("The price must be below %(bound)s, the operator's value."),
}


def _price_check(block: Block, market: Market, operator_value: Decimal | None) -> Check:
    buying = block.side is Side.BUY
    paragraph = "17" if buying else "18"
    margin = TICK * MARGIN_TICKS[block.contracts[0].maturity] * (-1 if buying else 1)
    if len(block.contracts) > 1:
        bases = [("c ii", operator_value, Decimal(0))]
        missing = gettext_noop("The operator must fix the value that a strip's price is checked against.")
    else:
        best = market.best_bid if buying else market.best_offer
        bases = [("a", best, Decimal(0)), ("b", market.last_trade, margin), ("c i", market.reference_price, margin)]
        missing = gettext_noop("There must be a market price, at the time of the request, to check the price against.")
    for letter, base, allowance in bases:
        if base is not None:
            bound = base + allowance
            text = _PRICE_TEXTS[block.side, letter]
            requirement = Reason("price", cite(paragraph + letter), text, {"bound": price_text(bound)})
            return Check(requirement, block.price > bound if buying else block.price < bound, True)
    return Check(Reason("price", cite(paragraph), missing), False, True)


def held_until(block: Block, calendar: Calendar) -> datetime | None:
    """§12: the start of pre-close, for a request received in the last 30 minutes of continuous trading."""
    day = market_date(block.received_at)
    pre_close = session_on(day, calendar).pre_close
    is_late = calendar.is_trading_day(day) and pre_close - LATE_REQUEST <= block.received_at < pre_close
    return pre_close if is_late else None


def not_before(block: Block, announced_at: datetime, calendar: Calendar) -> datetime:
    return max(announced_at + LEAST_NOTICE, held_until(block, calendar) or announced_at)


def notice_checks(start: datetime, length: timedelta, announced_at: datetime) -> list[Check]:
    """Ours: §14a is held against the length that is announced (§22c), which §5 may cut by 30 seconds."""
    notice = gettext_noop("The call must start at least 5 minutes after its announcement.")
    least = gettext_noop("The call must last at least 5 minutes.")
    return [
        Check(Reason("notice", cite("13"), notice), start >= announced_at + LEAST_NOTICE),
        Check(Reason("least_call", cite("14a"), least), length >= LEAST_CALL),
    ]


def time_checks(
    block: Block, start: datetime, length: timedelta, announced_at: datetime, calendar: Calendar
) -> list[Check]:
    timing = Timing(Occasion.BLOCK, block.contracts, calendar)
    checks = [Check(timing.requirement, timing.window_of(start, length) is not None)]
    checks += notice_checks(start, length, announced_at)
    if held := held_until(block, calendar):
        text = gettext_noop(
            "The request came in the last 30 minutes of continuous trading, so it runs only in pre-close, "
            "from %(time)s."
        )
        is_in_pre_close = start >= held and phase_at(start, calendar) is SessionPhase.PRE_CLOSE
        checks.append(Check(Reason("late_request", cite("12"), text, {"time": time_param(held)}), is_in_pre_close))
    return checks
