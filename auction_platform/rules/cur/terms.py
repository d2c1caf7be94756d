"""A lot's terms: who buys, who sells, and at which prices a round runs."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from decimal import Decimal
from enum import StrEnum
from itertools import pairwise
from typing import Any

from ..contracts import PORTUGUESE_PRODUCTS, Contract, Maturity
from ..prices import ZERO, price_text
from ..reasons import Reason, gettext_noop


class Model(StrEnum):
    CLOCK = "clock"
    SINGLE_ROUND = "single_round"

    def cite(self, clock: str, single_round: str) -> str:
        return cite(clock if self is Model.CLOCK else single_round)


def cite(paragraph: str) -> str:
    return f"Circular 01/2019 §{paragraph}"


@dataclass(frozen=True)
class Demand:
    member: str
    quantity: int
    price: Decimal
    last_resort: bool = False
    limit: int | None = None


@dataclass(frozen=True)
class Seller:
    member: str
    quantity: int
    limit: int | None = None


@dataclass(frozen=True)
class LotTerms:
    model: Model
    reserve_price: Decimal
    demand: tuple[Demand, ...]  # in order of time priority
    sellers: tuple[Seller, ...]

    @property
    def whole_demand(self) -> int:
        return sum(entry.quantity for entry in self.demand)

    def demand_at(self, price: Decimal) -> int:
        """§66."""
        return sum(entry.quantity for entry in self.demand if entry.price >= price)

    def as_json(self) -> dict[str, Any]:
        return {
            "reserve_price": price_text(self.reserve_price),
            "demand": [{**vars(entry), "price": price_text(entry.price)} for entry in self.demand],
            "sellers": [{**vars(seller)} for seller in self.sellers],
        }


@dataclass(frozen=True)
class RoundTerms:
    model: Model
    number: int
    opening_price: Decimal
    closing_price: Decimal


def seller_cap(whole_demand: int, limit: int | None) -> int:
    """§29, §47a, §69a."""
    return whole_demand if limit is None else min(whole_demand, limit)


def lowest_limit(*limits: int | None) -> int | None:
    """§14."""
    return min((limit for limit in limits if limit is not None), default=None)


def seller_cap_fault(model: Model, member: str, cap: int, field: str) -> Reason:
    text = gettext_noop(
        "%(member)s may sell at most %(cap)s: the lot's whole demand, or the regulator's limit if lower."
    )
    return Reason("above_cap", model.cite("47a", "69a"), text, {"member": member, "cap": cap}, field)


def contract_faults(contract: Contract) -> Iterator[Reason]:
    long_enough = contract.maturity in (Maturity.MONTH, Maturity.QUARTER, Maturity.YEAR)
    if contract.product not in PORTUGUESE_PRODUCTS or not long_enough:
        text = gettext_noop("%(contract)s is not a Portuguese (FPB or FPK) month, quarter or year.")
        yield Reason("contract_not_allowed", cite("3"), text, {"contract": contract.code}, "contract")


def closing_price_faults(opening_price: Decimal, closing_price: Decimal, field: str = "") -> Iterator[Reason]:
    if closing_price >= opening_price:
        text = gettext_noop("The closing price %(closing)s must be below the opening price %(opening)s.")
        prices: dict[str, str | int] = {"closing": price_text(closing_price), "opening": price_text(opening_price)}
        yield Reason("closing_price_not_lower", cite("34b"), text, prices, field)


def plan_faults(model: Model, reserve_price: Decimal, closing_prices: Sequence[Decimal]) -> Iterator[Reason]:
    if model is Model.SINGLE_ROUND and list(closing_prices) not in ([], [ZERO]):
        text = gettext_noop("A single round has no closing price but 0.00.")
        yield Reason("closing_price_in_single_round", cite("60"), text, field="closing_prices")
        return
    for index, (opening, closing) in enumerate(pairwise([reserve_price, *closing_prices])):
        yield from closing_price_faults(opening, closing, f"closing_prices[{index}]")


def is_unusual_step(earlier_prices: Sequence[Decimal], closing_price: Decimal) -> bool:
    """Ours: a step over three times, or under a third of, every earlier one; a first step of over a fifth.

    earlier_prices runs from the reserve price to the round's opening price.
    """
    step = earlier_prices[-1] - closing_price
    steps = [higher - lower for higher, lower in pairwise(earlier_prices)]
    if not steps:
        return 5 * step > earlier_prices[-1]
    return step > 3 * max(steps) or 3 * step < min(steps)


def terms_faults(terms: LotTerms) -> Iterator[Reason]:
    """Everything that makes a lot's terms impossible."""
    if terms.reserve_price <= 0:
        text = gettext_noop("The reserve price must be above 0.00.")
        yield Reason("reserve_price_not_positive", terms.model.cite("34c", "57"), text, field="reserve_price")
    if not terms.demand:
        yield Reason("no_demand", cite("8d"), gettext_noop("The lot has no demand."), field="demand")
    yield from _demand_faults(terms)
    yield from _seller_faults(terms)


def _demand_faults(terms: LotTerms) -> Iterator[Reason]:
    seen: set[tuple[str, Decimal]] = set()
    totals: dict[str, int] = {}
    for index, entry in enumerate(terms.demand):
        field = f"demand[{index}]"
        who: dict[str, str | int] = {"member": entry.member}
        if entry.quantity < 1:
            text = gettext_noop("The quantity that %(member)s buys must be at least 1.")
            yield Reason("demand_not_positive", terms.model.cite("40", "64"), text, who, f"{field}.quantity")
        if entry.price > terms.reserve_price:
            text = gettext_noop("%(member)s cannot buy above the reserve price.")
            yield Reason("demand_above_reserve", terms.model.cite("26", "61"), text, who, f"{field}.price")
        elif entry.price < terms.reserve_price and not (entry.last_resort and terms.model is Model.CLOCK):
            text = gettext_noop(
                "%(member)s must buy at the reserve price: only the CUR adds steps, in a clock auction."
            )
            yield Reason("step_not_allowed", terms.model.cite("54a", "73b"), text, who, f"{field}.price")
        if (entry.member, entry.price) in seen:
            text = gettext_noop("%(member)s is listed twice as a buyer at the same price.")
            yield Reason("buyer_listed_twice", terms.model.cite("26", "61"), text, who, f"{field}.member")
        seen.add((entry.member, entry.price))
        totals[entry.member] = totals.get(entry.member, 0) + entry.quantity
        if entry.limit is not None and totals[entry.member] > entry.limit:
            text = gettext_noop("%(member)s may buy at most %(limit)s, the regulator's limit.")
            yield Reason("above_limit", cite("14"), text, {**who, "limit": entry.limit}, f"{field}.quantity")


def _seller_faults(terms: LotTerms) -> Iterator[Reason]:
    buyers = {entry.member for entry in terms.demand}
    whole_demand = terms.whole_demand
    seen: set[str] = set()
    for index, seller in enumerate(terms.sellers):
        field = f"sellers[{index}]"
        who: dict[str, str | int] = {"member": seller.member}
        if seller.member in seen:
            text = gettext_noop("%(member)s is listed twice as a seller.")
            yield Reason("seller_listed_twice", terms.model.cite("46", "63a"), text, who, f"{field}.member")
        seen.add(seller.member)
        if seller.member in buyers:
            text = gettext_noop("%(member)s cannot both buy and sell the same lot.")
            yield Reason("buys_and_sells", cite("12"), text, who, f"{field}.member")
        if seller.quantity < 0:
            text = gettext_noop("The quantity that %(member)s sells cannot be negative.")
            yield Reason("quantity_negative", terms.model.cite("40", "64"), text, who, f"{field}.quantity")
        cap = seller_cap(whole_demand, seller.limit)
        if terms.demand and seller.quantity > cap:
            yield seller_cap_fault(terms.model, seller.member, cap, f"{field}.quantity")


def first_holdings(sellers: Iterable[Seller]) -> dict[str, int]:
    """Each seller's opening quantity in round 1 (§46, §63a)."""
    return {seller.member: seller.quantity for seller in sellers if seller.quantity}
