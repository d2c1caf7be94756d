"""What keeps a call auction from being announced, or its call from opening."""

from collections.abc import Iterator
from datetime import datetime, timedelta
from decimal import Decimal
from itertools import islice

from django.utils.translation import gettext_noop

from ..market.prices import market_at
from ..rules.call.clearing import Method
from ..rules.call.orders import cite
from ..rules.call.timing import Occasion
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
FIXED_ORDER_WITHOUT_STANDING = Reason(
    "not_in_good_standing",
    cite("1"),
    gettext_noop("A member whose order opens the call is no longer in good standing. Mend that, or cancel the call."),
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
    faults = auction.timing().faults(max(start, now), auction.length)
    # A deal is settled on its own day, so a later start is no advice for it.
    yield from islice(faults, 1) if auction.occasion == Occasion.VOLUME else faults


def opening_blockers(auction: CallAuction, now: datetime) -> Iterator[Reason]:
    if auction.method == Method.SYMMETRIC and tie_break_prices(auction, now)[1] is None:
        yield NO_REFERENCE_PRICE
    if auction.announced_at and not is_still_in_window(auction, now - TIMER_DELAY + auction.length):
        yield TOO_LATE
    if not auction.practice and auction.instructions.filter(fixed=True, member__in_good_standing=False).exists():
        yield FIXED_ORDER_WITHOUT_STANDING


def is_still_in_window(auction: CallAuction, latest_end: datetime) -> bool:
    """The one for which it was announced: in another, its notice and its prices would be out of date."""
    if auction.practice or auction.starts_at is None:
        return True
    window = auction.timing().window_of(auction.starts_at, auction.length)
    return window is not None and latest_end <= window[1]
