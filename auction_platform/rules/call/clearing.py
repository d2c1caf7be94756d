"""The one price of a call auction (§7-8), and the fills at it."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum
from operator import attrgetter
from typing import Any, NamedTuple

from ..prices import optional_price_text
from .orders import Order, Side, cite


class Method(StrEnum):
    SYMMETRIC = "symmetric"
    LOWEST = "lowest"
    HIGHEST = "highest"


class Step(StrEnum):
    """What fixed the price."""

    MOST_VOLUME = "most_volume"
    LOWEST_PRICE = "lowest_price"
    HIGHEST_PRICE = "highest_price"
    LEAST_IMBALANCE = "least_imbalance"
    BUYING_SURPLUS = "buying_surplus"
    SELLING_SURPLUS = "selling_surplus"
    LAST_TRADE = "last_trade"
    REFERENCE_PRICE = "reference_price"
    NEAREST_TO_LAST_TRADE = "nearest_to_last_trade"
    NEAREST_TO_REFERENCE_PRICE = "nearest_to_reference_price"


_LETTERS = {Method.LOWEST: "a", Method.HIGHEST: "b", Method.SYMMETRIC: "c"}
_NUMERALS = dict(zip(Step, ("i", "ii", "ii", "iii", "iv", "iv", "vi", "vi", "vii", "vii"), strict=True))


class NeedsReferencePrice(Exception):
    """The tie-break has come to an interval, and there is no price to look for in it."""


@dataclass(frozen=True)
class Pricing:
    method: Method
    last_trade_price: Decimal | None = None
    reference_price: Decimal | None = None


class Level(NamedTuple):
    price: Decimal
    buy: int
    sell: int
    demand: int  # buying at this price or above
    supply: int  # selling at this price or below

    @property
    def executed(self) -> int:
        return min(self.demand, self.supply)

    @property
    def imbalance(self) -> int:
        return self.demand - self.supply


@dataclass(frozen=True)
class Clearing:
    price: Decimal | None = None
    quantity: int = 0
    fills: dict[str, int] = field(default_factory=dict)
    step: Step | None = None
    rule: str | None = None

    def as_json(self) -> dict[str, Any]:
        return {
            "status": "cleared" if self.quantity else "no_trade",
            "price": optional_price_text(self.price),
            "quantity": self.quantity,
            "fills": self.fills,
            "step": self.step and self.step.value,
            "rule": self.rule,
        }


def depth(orders: Sequence[Order]) -> list[Level]:
    """Every limit price in the book, the lowest first. Reading: these are the candidates."""
    buys: Counter[Decimal] = Counter()
    sells: Counter[Decimal] = Counter()
    for order in orders:
        (buys if order.side is Side.BUY else sells)[order.price] += order.quantity
    levels, demand, supply = [], buys.total(), 0
    for price in sorted(buys.keys() | sells.keys()):
        buy, sell = buys.get(price, 0), sells.get(price, 0)
        supply += sell
        levels.append(Level(price, buy, sell, demand, supply))
        demand -= buy
    return levels


def clear(orders: Sequence[Order], pricing: Pricing) -> Clearing:
    """The orders come in time priority."""
    levels = depth(orders)
    quantity = max((level.executed for level in levels), default=0)
    if not quantity:
        return Clearing()
    price, step = _fix_price([level for level in levels if level.executed == quantity], pricing)
    buys = [order for order in orders if order.side is Side.BUY and order.price >= price]
    sells = [order for order in orders if order.side is Side.SELL and order.price <= price]
    # Reading: by price, then time. Sorting is stable, in reverse too.
    buys.sort(key=attrgetter("price"), reverse=True)
    sells.sort(key=attrgetter("price"))
    rule = cite(f"8{_LETTERS[pricing.method]} {_NUMERALS[step]}")
    return Clearing(price, quantity, _fill(buys, quantity) | _fill(sells, quantity), step, rule)


def _fix_price(best: list[Level], pricing: Pricing) -> tuple[Decimal, Step]:
    if len(best) == 1:
        return best[0].price, Step.MOST_VOLUME
    if pricing.method is Method.LOWEST:
        return best[0].price, Step.LOWEST_PRICE
    if pricing.method is Method.HIGHEST:
        return best[-1].price, Step.HIGHEST_PRICE
    least = min(abs(level.imbalance) for level in best)
    kept = [level for level in best if abs(level.imbalance) == least]
    if len(kept) == 1:
        return kept[0].price, Step.LEAST_IMBALANCE
    # Imbalance never rises with the price.
    if kept[-1].imbalance > 0:
        return kept[-1].price, Step.BUYING_SURPLUS
    if kept[0].imbalance < 0:
        return kept[0].price, Step.SELLING_SURPLUS
    if least == 0:
        return _within(kept[0].price, kept[-1].price, pricing)
    positive = sum(level.imbalance > 0 for level in kept)
    return _within(kept[positive - 1].price, kept[positive].price, pricing)


def _within(low: Decimal, high: Decimal, pricing: Pricing) -> tuple[Decimal, Step]:
    """§8c vi-vii. Reading: "alínea iv" in vii means v."""
    for wanted, inside, outside in (
        (pricing.last_trade_price, Step.LAST_TRADE, Step.NEAREST_TO_LAST_TRADE),
        (pricing.reference_price, Step.REFERENCE_PRICE, Step.NEAREST_TO_REFERENCE_PRICE),
    ):
        if wanted is not None:
            return min(max(wanted, low), high), inside if low <= wanted <= high else outside
    raise NeedsReferencePrice(f"the price lies from {low} to {high}, and only a reference price can fix it")


def _fill(queue: Sequence[Order], quantity: int) -> dict[str, int]:
    fills = {}
    for order in queue:
        fills[order.id] = filled = min(order.quantity, quantity)
        if not (quantity := quantity - filled):
            break
    return fills
