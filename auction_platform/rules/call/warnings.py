"""Ours: what makes an order unusual. It is accepted all the same, and nothing here depends on a rival's orders."""

from collections.abc import Iterable
from dataclasses import dataclass
from decimal import ROUND_DOWN, Decimal

from ..contracts import Contract
from ..prices import TICK, price_text
from ..reasons import Reason, gettext_noop
from .blocks import LEAST_QUANTITY
from .orders import Action, Instruction, cite
from .validation import Limits

FAR_FROM_REFERENCE = Decimal("0.10")
LEAST_BLOCKS_IN_A_USUAL_ORDER = 10


@dataclass(frozen=True)
class Usual:
    """The prices are None where there is no reference, or no price to choose."""

    min_price: Decimal | None
    max_price: Decimal | None
    max_quantity: int


def usual_order(contracts: Iterable[Contract], reference: Decimal | None, limits: Limits, block_quantity: int) -> Usual:
    least_block = min(LEAST_QUANTITY[contract.maturity] for contract in contracts)
    max_quantity = max(LEAST_BLOCKS_IN_A_USUAL_ORDER * least_block, block_quantity, limits.min_quantity)
    has_one_price = limits.min_price is not None and limits.min_price == limits.max_price
    if reference is None or has_one_price:
        return Usual(None, None, max_quantity)
    margin = (abs(reference) * FAR_FROM_REFERENCE).quantize(TICK, ROUND_DOWN)
    return Usual(reference - margin, reference + margin, max_quantity)


def order_warnings(new: Instruction, usual: Usual) -> list[Reason]:
    if new.action is Action.WITHDRAW or new.fixed:
        return []
    warnings = []
    low, high = usual.min_price, usual.max_price
    if low is not None and high is not None and not low <= new.price <= high:
        text = gettext_noop("%(price)s is far from the reference price. A usual price is from %(low)s to %(high)s.")
        prices: dict[str, str | int] = {
            "price": price_text(new.price),
            "low": price_text(low),
            "high": price_text(high),
        }
        warnings.append(Reason("far_from_reference", cite("4"), text, prices, "price"))
    if new.quantity > usual.max_quantity:
        text = gettext_noop("%(quantity)s contracts is an unusual size. A usual order has at most %(most)s.")
        sizes: dict[str, str | int] = {"quantity": new.quantity, "most": usual.max_quantity}
        warnings.append(Reason("unusual_size", cite("4"), text, sizes, "quantity"))
    return warnings
