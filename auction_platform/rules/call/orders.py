"""Orders, and the book that a run of instructions leaves."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from operator import attrgetter
from typing import NamedTuple


def cite(paragraph: str) -> str:
    return f"Circular 04/2006 §{paragraph}"


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"


class Action(StrEnum):
    ENTER = "enter"
    CHANGE = "change"
    WITHDRAW = "withdraw"


class Order(NamedTuple):
    id: str
    side: Side
    price: Decimal
    quantity: int
    member: str = ""
    since: datetime | None = None  # its time priority
    fixed: bool = False  # a block's or a bilateral deal's, which can be neither changed nor withdrawn


@dataclass(frozen=True, slots=True)
class Instruction:
    """A change names no side, and a withdrawal names only the order."""

    action: Action
    order: str
    member: str
    at: datetime
    side: Side | None = None
    price: Decimal = Decimal(0)
    quantity: int = 0
    fixed: bool = False


def book_of(accepted: Iterable[Instruction]) -> dict[str, Order]:
    """The standing orders by id, in time priority. Stamps decide; the order given only breaks their ties."""
    book: dict[str, Order] = {}
    for one in sorted(accepted, key=attrgetter("at")):
        if one.side is not None:
            book[one.order] = Order(one.order, one.side, one.price, one.quantity, one.member, one.at, one.fixed)
        elif (standing := book.get(one.order)) is None:
            continue  # withdrawn by an instruction that arrived earlier and was stored later
        elif one.action is Action.WITHDRAW:
            del book[one.order]
        elif one.price == standing.price and one.quantity <= standing.quantity:
            book[one.order] = standing._replace(quantity=one.quantity)
        else:
            # Reading: a new price or a larger quantity takes a new time.
            del book[one.order]
            book[one.order] = standing._replace(price=one.price, quantity=one.quantity, since=one.at)
    return book


def positions(book: Iterable[Order], fills: Mapping[str, int]) -> list[tuple[str, str, int]]:
    """What each member trades on each side, over all its orders."""
    totals: Counter[tuple[str, str]] = Counter()
    for order in book:
        totals[order.member, order.side.value] += fills.get(order.id, 0)
    return [(member, side, quantity) for (member, side), quantity in sorted(totals.items()) if quantity]
