"""A call auction's book, written down as JSON in time order."""

from decimal import Decimal
from typing import Any

from ..document import BadDocument, Node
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
    prices: dict[str, Decimal] = {}  # a large book has few of them, and reading one is the slowest step
    for node in listed.items():
        name = node.with_keys("id", "side", "price", "quantity")["id"].name()
        if name in orders:
            raise node["id"].refuse(f'"{excerpt(name)}" is the id of an earlier order')
        written = node["price"]
        if not isinstance(written.value, str) or written.value not in prices:
            prices[written.value] = written.price(on_tick=False)
        side = _SIDES[node["side"].choice(_SIDES)]
        orders[name] = Order(name, side, prices[written.value], node["quantity"].quantity())
    return list(orders.values())
