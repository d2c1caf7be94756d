"""What a call needs from outside its auction in order to open: the market's prices, and members in good standing."""

from collections.abc import Iterator, Sequence
from datetime import datetime
from decimal import Decimal

from django.utils.translation import gettext_noop

from ..market.prices import market_at
from ..rules.call.blocks import Market
from ..rules.call.orders import cite
from ..rules.call.procedure.facts import CallFacts
from ..rules.call.procedure.start import ReferencePriceReplaced, opening_faults, replaces_market_price
from ..rules.reasons import Reason
from .models import CallAuction

FIXED_ORDER_WITHOUT_STANDING = Reason(
    "not_in_good_standing",
    cite("1"),
    gettext_noop("A member whose order opens the call is no longer in good standing. Mend that, or cancel the call."),
)


def market_of(contracts: Sequence[str], now: datetime) -> Market:
    """A strip has no market of its own."""
    if len(contracts) > 1:
        return Market()
    return market_at(contracts[0], now)


def reference_price(auction: CallAuction, market: Market) -> Decimal | None:
    if auction.reference_price is None:
        return market.reference_price
    return auction.reference_price


def replaced_reference_price(auction: CallAuction, market_price: Decimal | None) -> ReferencePriceReplaced | None:
    own = auction.reference_price
    if own is None or market_price is None or not replaces_market_price(auction.occasion, own, market_price):
        return None
    return ReferencePriceReplaced(own, market_price, auction.reference_reason)


def opening_blockers(auction: CallAuction, facts: CallFacts, market: Market | None = None) -> Iterator[Reason]:
    market = market or market_of(auction.contracts, facts.now)
    yield from opening_faults(facts, reference_price(auction, market))
    if not auction.practice and auction.instructions.filter(fixed=True, member__in_good_standing=False).exists():
        yield FIXED_ORDER_WITHOUT_STANDING
