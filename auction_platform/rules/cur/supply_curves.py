"""From a seller's supply curve to its bid in one round."""

from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from decimal import Decimal
from itertools import pairwise

from ..prices import TICK
from .bids import MAX_INNER_EXITS, Bid, Exit
from .terms import Model, RoundTerms

MAX_STEPS = 100


@dataclass(frozen=True)
class Move:
    """Quantity that the bid offers at another price than the curve does."""

    quantity: int
    planned: Decimal | None  # None for quantity that the curve leaves out
    offered: Decimal


def bid_from_curve(curve: Iterable[Exit], terms: RoundTerms, held: int) -> tuple[Bid, list[Move]]:
    """Each step of the curve is a quantity and the least price for it. The cheapest are kept when fewer are held.

    Steps that do not fit are merged upward, never down. What the curve prices above the opening price, or leaves
    out, exits at the opening price, since the rules allow nothing higher.
    """
    steps: Counter[Decimal] = Counter()
    left = held
    for step in sorted(curve, key=lambda step: step.price):
        steps[step.price] += min(step.quantity, left)
        left -= min(step.quantity, left)
    floor = terms.closing_price if terms.model is Model.CLOCK else terms.closing_price + TICK  # §63c
    within_round = {price: min(max(price, floor), terms.opening_price) for price in +steps}
    offered: Counter[Decimal] = Counter({terms.opening_price: left})
    for price, at in within_round.items():
        offered[at] += steps[price]
    closing_quantity = offered.pop(terms.closing_price, 0)
    _merge_upward(offered, MAX_INNER_EXITS[terms.model])
    moves = [
        Move(steps[price], price, min(kept for kept in offered if kept >= at))
        for price, at in within_round.items()
        if at != terms.closing_price and price not in offered
    ]
    exits = tuple(Exit(price, quantity) for price, quantity in sorted((+offered).items(), reverse=True))
    return Bid(closing_quantity, exits), moves + ([Move(left, None, terms.opening_price)] if left else [])


def _merge_upward(offered: Counter[Decimal], most_below_highest: int) -> None:
    """Each time, the merge that raises the fewest euros."""
    prices = sorted(offered)
    while len(prices) - 1 > most_below_highest:
        lower, higher = min(pairwise(prices), key=lambda pair: (pair[1] - pair[0]) * offered[pair[0]])
        offered[higher] += offered.pop(lower)
        prices.remove(lower)


def quantity_below_curve(curve: Iterable[Exit], opening_price: Decimal, held: int) -> int:
    """What any valid bid must offer at the opening price, although the curve asks more for it or leaves it out."""
    return max(0, held - sum(step.quantity for step in curve if step.price <= opening_price))


def may_bid_unattended(curve: Collection[Exit], round_number: int, opening_price: Decimal, held: int) -> bool:
    """Ours: a plan never offers below its price what silence would not offer too.

    In round 1 silence is no offer (§44, §68). Later it offers everything at the opening price.
    """
    return held > 0 and (round_number > 1 or not quantity_below_curve(curve, opening_price, held))
