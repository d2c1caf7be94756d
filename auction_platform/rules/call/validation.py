"""Every reason for rejecting an instruction (§4)."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from ..limits import MAX_QUANTITY
from ..prices import on_tick, price_text
from ..reasons import Reason, gettext_noop
from .orders import Action, Instruction, Order, Side, book_of, cite

UNTIMELY = Reason("outside_call", cite("5"), gettext_noop("The call was not open when this arrived."))
CALL_HAS_ENDED = Reason("call_has_ended", cite("5"), gettext_noop("The call has ended."))
NOT_IN_GOOD_STANDING = Reason(
    "not_in_good_standing", cite("1"), gettext_noop("Only a member in good standing takes part.")
)
NO_ACCOUNT = Reason("no_account", cite("29"), gettext_noop("The member has no trading account for this auction."))


@dataclass(frozen=True)
class Limits:
    min_price: Decimal | None = None
    max_price: Decimal | None = None
    min_quantity: int = 1
    max_quantity: int = MAX_QUANTITY


def limit_faults(price: Decimal, quantity: int, limits: Limits) -> Iterator[Reason]:
    low, high = limits.min_price, limits.max_price
    if not on_tick(price):
        text = gettext_noop("%(price)s is not on the tick of 0.01.")
        yield Reason("off_tick", cite("4"), text, {"price": price_text(price)}, "price")
    if low is not None and low == high:
        if price != low:
            text = gettext_noop("This auction has one price, %(price)s.")
            yield Reason("not_the_price", cite("26"), text, {"price": price_text(low)}, "price")
    elif low is not None and price < low:
        text = gettext_noop("The price must be at least %(limit)s.")
        yield Reason("price_outside_limits", cite("4"), text, {"limit": price_text(low)}, "price")
    elif high is not None and price > high:
        text = gettext_noop("The price must be at most %(limit)s.")
        yield Reason("price_outside_limits", cite("4"), text, {"limit": price_text(high)}, "price")
    if not limits.min_quantity <= quantity <= limits.max_quantity:
        text = gettext_noop("The quantity must be from %(least)s to %(most)s.")
        bounds: dict[str, str | int] = {"least": limits.min_quantity, "most": limits.max_quantity}
        yield Reason("quantity_outside_limits", cite("4"), text, bounds, "quantity")


def instruction_faults(new: Instruction, own: Sequence[Instruction], limits: Limits) -> Iterator[Reason]:
    """own is what the member has had accepted so far, some of which may be stamped later than the new one."""
    earlier = [one for one in own if one.at <= new.at]
    if new.action is not Action.ENTER:
        if (standing := book_of(earlier).get(new.order)) is None:
            yield Reason("no_such_order", cite("4"), gettext_noop("You have no such order in the book."))
        elif standing.fixed:
            text = gettext_noop("The order that started the auction can be neither changed nor withdrawn.")
            yield Reason("order_is_fixed", cite("23, §26"), text)
    if new.action is Action.WITHDRAW:
        return
    yield from limit_faults(new.price, new.quantity, limits)
    if crossed := _crossed(new.order, book_of([*earlier, new])) or _crossed(new.order, book_of([*own, new])):
        text = gettext_noop("It would trade with your own order at %(price)s.")
        yield Reason("crosses_own_order", cite("4"), text, {"price": price_text(crossed.price)}, "price")


def _crossed(order_id: str, own_book: Mapping[str, Order]) -> Order | None:
    if (order := own_book.get(order_id)) is None:
        return None
    for other in own_book.values():
        buy, sell = (order, other) if order.side is Side.BUY else (other, order)
        if other.side is not order.side and buy.price >= sell.price:
            return other
    return None
