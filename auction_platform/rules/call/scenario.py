"""A call auction's book, written down as JSON in time order."""

from decimal import Decimal
from typing import Any

from ..document import MAX_NAME_LENGTH, BadDocument, Node
from ..limits import MAX_QUANTITY
from ..reasons import excerpt
from .clearing import Method, NeedsReferencePrice, Pricing, clear
from .orders import Order, Side, cite
from .validation import Limits, limit_faults

_SIDES = {side.value: side for side in Side}


def play(scenario: Node) -> dict[str, Any]:
    scenario.with_keys("model", "method", "reference_price", "last_trade_price", "orders")
    pricing = Pricing(
        Method(scenario["method"].choice(tuple(Method))),
        _optional_price(scenario, "last_trade_price"),
        _optional_price(scenario, "reference_price"),
    )
    book, rejected, limits = [], [], Limits()
    for position, order in enumerate(_read_orders(scenario["orders"]), start=1):
        if reasons := [reason.as_json() for reason in limit_faults(order.price, order.quantity, limits)]:
            rejected.append({"order": position, "id": order.id, "reasons": reasons})
        else:
            book.append(order)
    try:
        return {**clear(book, pricing).as_json(), "rejected": rejected}
    except NeedsReferencePrice as need:
        raise BadDocument(scenario.place_of("reference_price"), f"is missing: {need} ({cite('8c vi')})") from None


def _optional_price(scenario: Node, key: str) -> Decimal | None:
    return node.price() if (node := scenario.get(key)) and node.value is not None else None


def _read_orders(listed: Node) -> list[Order]:
    orders: dict[str, Order] = {}
    prices: dict[str, Decimal] = {}  # by their text
    for node in listed.items():
        order = _like_earlier_ones(node.value, prices) or _read_order(node)
        if order.id in orders:
            raise node["id"].refuse(f'"{excerpt(order.id)}" is the id of an earlier order')
        orders[order.id], prices[node.value["price"]] = order, order.price
    return list(orders.values())


def _read_order(node: Node) -> Order:
    name, side = node.with_keys("id", "side", "price", "quantity")["id"].name(), _SIDES[node["side"].choice(_SIDES)]
    return Order(name, side, node["price"].price(on_tick=False), node["quantity"].quantity())


def _like_earlier_ones(written: Any, prices: dict[str, Decimal]) -> Order | None:
    """A short cut for a plainly sound order at a known price. Reading a large book is slower than clearing it."""
    try:
        name, quantity = written["id"], written["quantity"]
        is_plain = len(written) == 4 and 0 < len(name.strip()) <= MAX_NAME_LENGTH
        if is_plain and type(quantity) is int and 0 < quantity <= MAX_QUANTITY:
            return Order(name, _SIDES[written["side"]], prices[written["price"]], quantity)
    except (AttributeError, KeyError, TypeError):
        pass
    return None
