"""Prices in EUR/MWh: exact decimals on a tick of 0.01."""

import re
from decimal import Decimal

from .limits import MAX_PRICE
from .reasons import BadValue, excerpt, gettext_noop

TICK = Decimal("0.01")
ZERO = Decimal("0.00")
_PRICE = re.compile(r"-?[0-9]{1,20}(\.[0-9]{1,20})?")


def parse_price(text: str) -> Decimal:
    """Read a price as written. One off the tick is kept, so that the rules can reject it."""
    if not _PRICE.fullmatch(text):
        raise BadValue(gettext_noop('"%(text)s" is not a price such as "57.25".'), text=excerpt(text))
    price = Decimal(text)
    if price.copy_abs() > MAX_PRICE:
        raise BadValue(gettext_noop("A price must be within ±%(limit)s."), limit=str(MAX_PRICE))
    if price == 0:
        return ZERO
    return price.quantize(TICK) if on_tick(price) else price


def parse_tick_price(text: str) -> Decimal:
    price = parse_price(text)
    if not on_tick(price):
        raise BadValue(gettext_noop("%(price)s is not on the tick of 0.01."), price=price_text(price))
    return price


def on_tick(price: Decimal) -> bool:
    return price == price.quantize(TICK)


def price_text(price: Decimal) -> str:
    """Two decimals, or every decimal of a price that is off the tick."""
    return f"{price:.2f}" if on_tick(price) else f"{price:f}"


def optional_price_text(price: Decimal | None) -> str | None:
    return None if price is None else price_text(price)
