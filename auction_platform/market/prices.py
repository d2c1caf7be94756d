"""The continuous market's prices, which are inputs to this platform."""

from collections.abc import Mapping
from datetime import datetime
from decimal import Decimal

from django.utils import timezone
from django.utils.translation import gettext_noop

from ..rules.calendar import market_date
from ..rules.call.blocks import Market
from ..rules.contracts import parse_contract
from ..rules.reasons import Reason
from ..rules.session import quote_faults
from .models import MarketPrice, User, trading_calendar

Prices = Mapping[str, Decimal | None]  # by kind; None says that there is no such price any more


def price_faults(contract: str, prices: Prices, at: datetime) -> list[Reason]:
    if at > timezone.now():
        return [Reason("in_the_future", "", gettext_noop("This time has not come yet."))]
    if any(price is not None for kind, price in prices.items() if kind != MarketPrice.Kind.REFERENCE_PRICE):
        return list(quote_faults(parse_contract(contract), at, trading_calendar()))
    return []


def record_prices(contract: str, prices: Prices, at: datetime, actor: User) -> list[MarketPrice]:
    return MarketPrice.objects.bulk_create(
        MarketPrice(practice=False, contract=contract, kind=kind, price=price, at=at, entered_by=actor.username)
        for kind, price in prices.items()
    )


def market_at(contract: str, moment: datetime) -> Market:
    """Orders and trades count only in their own session. A reference price holds until the next."""
    known = MarketPrice.objects.filter(contract=contract, at__lte=moment).order_by("-at", "-pk")
    found = {}
    for kind in MarketPrice.Kind.values:
        latest = known.filter(kind=kind).first()
        if latest and (kind == MarketPrice.Kind.REFERENCE_PRICE or market_date(latest.at) == market_date(moment)):
            found[kind] = latest.price
    return Market(**found)
