"""The check that every result passes before anyone sees it. It shares no step with the clearing."""

from collections.abc import Sequence

from .clearing import Clearing
from .orders import Order, Side


def unsoundness(orders: Sequence[Order], result: Clearing) -> str | None:
    """What is wrong with a result, for whoever must mend the engine."""
    price, fills = result.price, result.fills
    if (price is None) != (result.quantity == 0):
        return "there must be a price exactly when something trades"
    traded = [order for order in orders if order.id in fills]
    bought = sum(fills[order.id] for order in traded if order.side is Side.BUY)
    if len(traded) != len(fills) or not bought == sum(fills.values()) - bought == result.quantity:
        return "the quantities sold, bought and executed differ"
    for order in traded:
        if not 0 < fills[order.id] <= order.quantity:
            return f"order {order.id} is filled beyond its quantity"
        if price is None or (order.price < price if order.side is Side.BUY else order.price > price):
            return f"order {order.id} is filled beyond its price"
    left = [order for order in orders if fills.get(order.id, 0) < order.quantity]
    bids, offers = ([order.price for order in left if order.side is side] for side in (Side.BUY, Side.SELL))
    if bids and offers and max(bids) >= min(offers):
        return "orders that could trade with each other are left"
    return None
