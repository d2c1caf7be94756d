"""What keeps a call auction from being announced, or its call from opening."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal

from django.utils.translation import gettext_noop

from ..market.prices import market_at
from ..rules.call.clearing import Method
from ..rules.call.orders import cite
from ..rules.reasons import Reason
from .models import CallAuction

# A timer's usual delay must not cost a call that was planned to the last second of its window.
TIMER_DELAY = timedelta(seconds=5)
START_HAS_PASSED = Reason("start_has_passed", "", gettext_noop("The start time has passed."), field="starts_at")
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


def tie_break_prices(auction: CallAuction, now: datetime) -> tuple[Decimal | None, Decimal | None]:
    """The last trade and the reference price for a call that opens now. A strip has no market of its own."""
    if len(auction.contracts) > 1:
        return None, auction.reference_price
    market = market_at(auction.contracts[0], now)
    return market.last_trade, market.reference_price if auction.reference_price is None else auction.reference_price


def announcing_blockers(auction: CallAuction, now: datetime) -> Iterator[Reason]:
    if auction.practice:
        return
    start = auction.starts_at or now
    if start < now:
        yield START_HAS_PASSED
    yield from auction.timing().faults(max(start, now), auction.length)


def opening_blockers(auction: CallAuction, now: datetime) -> Iterator[Reason]:
    if auction.method == Method.SYMMETRIC and tie_break_prices(auction, now)[1] is None:
        yield NO_REFERENCE_PRICE
    if not auction.practice and auction.announced_at and auction.starts_at:
        window = auction.timing().window_of(auction.starts_at, auction.length)
        if window is None or now - TIMER_DELAY + auction.length > window[1]:
            yield TOO_LATE
