"""The check that every result passes before anyone sees it. It shares no step with the clearing."""

from collections import Counter
from collections.abc import Mapping

from .bids import Bid
from .clearing import Clearing
from .terms import LotTerms, RoundTerms


class UnsoundResult(Exception):
    """The engine has a fault. The text is for whoever must mend it."""


def check_result(lot: LotTerms, terms: RoundTerms, bids: Mapping[str, Bid], result: Clearing) -> None:
    sold, bought, price = result.sold, result.bought, result.price
    if not sum(sold.values()) == sum(bought.values()) == result.quantity:
        raise UnsoundResult("the quantities sold, bought and executed differ")
    if (price is None) != (result.quantity == 0):
        raise UnsoundResult("there must be a price exactly when something trades")
    if price is None:
        return
    if not terms.closing_price <= price <= terms.opening_price:
        raise UnsoundResult("the price lies outside the round")
    for member in {*sold, *bids}:
        bid = bids.get(member, Bid(0, ()))
        below = bid.closing_quantity + sum(exit.quantity for exit in bid.exits if exit.price < price)
        if not below <= sold.get(member, 0) <= bid.supply_at(price):
            raise UnsoundResult(f"{member} sells more than it offered at the price, or less than it offered below it")
    wanted: Counter[str] = Counter()
    for entry in lot.demand:
        wanted[entry.member] += entry.quantity if entry.price >= price else 0
    for member, quantity in bought.items():
        if not 0 < quantity <= wanted[member]:
            raise UnsoundResult(f"{member} buys more than it wanted at the price")
