"""From a seller's supply curve to its bid in one round."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass
from decimal import Decimal

from ..prices import TICK
from .bids import MAX_INNER_EXITS, Bid, Exit
from .terms import Model, RoundTerms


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
    steps = +steps
    floor = terms.closing_price if terms.model is Model.CLOCK else terms.closing_price + TICK
    offered_at = {price: min(max(price, floor), terms.opening_price) for price in steps}
    while (
        len(inner := sorted({at for at in offered_at.values() if terms.closing_price < at < terms.opening_price}))
        > (MAX_INNER_EXITS[terms.model])
    ):
        # The merge that raises the fewest euros.
        lower, higher = min(
            zip(inner, [*inner[1:], terms.opening_price], strict=True),
            key=lambda pair: (
                (pair[1] - pair[0]) * sum(steps[price] for price, at in offered_at.items() if at == pair[0])
            ),
        )
        offered_at = {price: higher if at == lower else at for price, at in offered_at.items()}
    offered: Counter[Decimal] = Counter({terms.opening_price: left})
    for price, at in offered_at.items():
        offered[at] += steps[price]
    closing_quantity = offered.pop(terms.closing_price, 0)
    moves = [
        Move(steps[price], price, at) for price, at in offered_at.items() if at != price and at != terms.closing_price
    ]
    exits = tuple(Exit(price, quantity) for price, quantity in sorted((+offered).items(), reverse=True))
    return Bid(closing_quantity, exits), moves + ([Move(left, None, terms.opening_price)] if left else [])
