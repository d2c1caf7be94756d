"""Orders as the journal has them, and which of them a report withholds."""

from datetime import datetime
from decimal import Decimal

from ...rules.call.orders import Action, Instruction, Order, Side, book_of
from ..record import Entry, Json, Record

OUTLINED = ("id", "member", "arrived_at", "status", "reasons")


def sealed_orders(record: Record) -> set[int]:
    """The drawn end needs no seal: it enters the journal only once it has passed."""
    if record.terms.get("book") != "closed" or any(record.of("price_fixed", "ended")):
        return set()
    return {entry.sequence for entry in record.of("order")}


def outline(content: Json) -> Json:
    """No signature, which a guess could be tried against."""
    return {"fixed": content["fixed"], "receipt": {name: content["receipt"][name] for name in OUTLINED}}


def instruction_of(entry: Entry) -> Instruction:
    receipt = entry.content["receipt"]
    action, said = Action(receipt["action"]), receipt["content"]
    return Instruction(
        action,
        receipt["order"],
        receipt["member"],
        datetime.fromisoformat(receipt["arrived_at"]),
        Side(said["side"]) if action is Action.ENTER else None,
        Decimal(said["price"] or 0),
        said["quantity"] or 0,
        entry.content["fixed"],
    )


def standing_orders(record: Record) -> list[Order]:
    readable = (entry for entry in record.of("order") if not entry.withheld)
    accepted = (instruction_of(entry) for entry in readable if entry.content["receipt"]["status"] == "accepted")
    return list(book_of(accepted).values())


def optional_price(text: str | None) -> Decimal | None:
    return None if text is None else Decimal(text)
