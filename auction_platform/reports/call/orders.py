"""Orders as the journal has them, and which of them a report withholds."""

from decimal import Decimal

from ...rules.call.orders import Order, book_of
from ...rules.call.procedure.ordering import OrderReceived
from ..record import Json, Record

OUTLINED = ("id", "member", "arrived_at", "status", "reasons")


def sealed_orders(record: Record) -> set[int]:
    """The drawn end needs no seal: it enters the journal only once it has passed."""
    if record.terms.get("book") != "closed" or any(record.of("price_fixed", "ended")):
        return set()
    return {entry.sequence for entry in record.of("order")}


def outline(content: Json) -> Json:
    """No signature, which a guess could be tried against."""
    return {"fixed": content["fixed"], "receipt": {name: content["receipt"][name] for name in OUTLINED}}


def standing_orders(record: Record) -> list[Order]:
    received = (OrderReceived.from_content(entry.content) for entry in record.of("order") if not entry.withheld)
    accepted = (event.instruction for event in received if event.receipt["status"] == "accepted")
    return list(book_of(accepted).values())


def optional_price(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
