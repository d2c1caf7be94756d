"""A bid, and every reason why it may be rejected (§47-48, §69-70)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from decimal import Decimal
from typing import Any, Self

from ..prices import ZERO, on_tick, price_text
from ..reasons import Reason, gettext_noop
from .terms import Model, RoundTerms, cite

MAX_INNER_EXITS = {Model.CLOCK: 3, Model.SINGLE_ROUND: 10}  # §26, §62


@dataclass(frozen=True)
class Exit:
    price: Decimal
    quantity: int


@dataclass(frozen=True)
class Bid:
    closing_quantity: int
    exits: tuple[Exit, ...]

    @property
    def total(self) -> int:
        return self.closing_quantity + sum(exit.quantity for exit in self.exits)

    def supply_at(self, price: Decimal) -> int:
        """§38."""
        return self.closing_quantity + sum(exit.quantity for exit in self.exits if exit.price <= price)

    def as_json(self) -> dict[str, Any]:
        exits = [{"price": price_text(exit.price), "quantity": exit.quantity} for exit in self.exits]
        return {"closing_quantity": self.closing_quantity, "exits": exits}

    @classmethod
    def from_json(cls, data: Mapping[str, Any]) -> Self:
        exits = tuple(Exit(Decimal(exit["price"]), exit["quantity"]) for exit in data["exits"])
        return cls(data["closing_quantity"], exits)


def bid_faults(bid: Bid, terms: RoundTerms, opening_quantity: int | None, cap: int) -> list[Reason]:
    """What is wrong with a bid's content. opening_quantity is None for one who does not sell in the lot."""
    return [*_quantity_faults(bid, terms.model, opening_quantity, cap), *_exit_faults(bid.exits, terms)]


def _quantity_faults(bid: Bid, model: Model, opening_quantity: int | None, cap: int) -> Iterator[Reason]:
    if bid.closing_quantity < 0:
        text = gettext_noop("The closing quantity cannot be negative.")
        yield Reason("closing_quantity_negative", model.cite("40", "64"), text, field="closing_quantity")
    if opening_quantity is None:
        yield Reason("not_a_seller", model.cite("46", "63a"), gettext_noop("You are not a seller in this lot."))
        return
    if opening_quantity == 0:
        text = gettext_noop("Your opening quantity is 0, so you are out of this lot.")
        yield Reason("out_of_lot", model.cite("39", "63a"), text)
        return
    held: dict[str, str | int] = {"held": opening_quantity}
    if bid.closing_quantity > opening_quantity:
        text = gettext_noop("The closing quantity cannot exceed your opening quantity of %(held)s.")
        yield Reason("closing_quantity_above_opening", model.cite("42", "63a"), text, held, "closing_quantity")
    if bid.total != opening_quantity:
        text = gettext_noop("The bid adds up to %(total)s, and must add up to your opening quantity of %(held)s.")
        yield Reason("does_not_add_up", model.cite("39", "63a"), text, {**held, "total": bid.total}, "exits")
    if bid.total > cap:
        text = gettext_noop("You may offer at most %(cap)s in this lot.")
        yield Reason("above_cap", model.cite("47a", "69a"), text, {"cap": cap}, "exits")


def _exit_faults(exits: tuple[Exit, ...], terms: RoundTerms) -> Iterator[Reason]:
    model = terms.model
    seen: set[Decimal] = set()
    for index, exit in enumerate(exits):
        if exit.quantity < 1:
            text = gettext_noop("An exit's quantity must be at least 1.")
            yield Reason("exit_quantity_not_positive", model.cite("40", "64"), text, field=f"exits[{index}].quantity")
        for code, rule, text in _price_faults(exit.price, terms, repeated=exit.price in seen):
            prices: dict[str, str | int] = {
                "price": price_text(exit.price),
                "opening": price_text(terms.opening_price),
                "closing": price_text(terms.closing_price),
            }
            yield Reason(code, rule, text, prices, f"exits[{index}].price")
        seen.add(exit.price)
    if sum(terms.closing_price < exit.price < terms.opening_price for exit in exits) > MAX_INNER_EXITS[model]:
        text = gettext_noop("At most %(most)s exits may lie between the opening and the closing price.")
        yield Reason("too_many_exits", model.cite("26", "62"), text, {"most": MAX_INNER_EXITS[model]}, "exits")


def _price_faults(price: Decimal, terms: RoundTerms, repeated: bool) -> Iterator[tuple[str, str, str]]:
    model = terms.model
    if not on_tick(price):
        yield "price_off_tick", model.cite("33", "59"), gettext_noop("%(price)s is not on the tick of 0.01.")
    if price > terms.opening_price:
        text = gettext_noop("%(price)s is above the opening price of %(opening)s.")
        yield "price_above_opening", model.cite("43c", "60a"), text
    if model is Model.CLOCK and price <= terms.closing_price:
        text = gettext_noop("%(price)s is not above the closing price of %(closing)s.")
        yield "price_not_above_closing", cite("43c"), text
    if model is Model.SINGLE_ROUND and price < terms.closing_price:
        text = gettext_noop("%(price)s is below the minimum price of %(closing)s.")
        yield "price_below_minimum", cite("60b"), text
    if repeated:
        yield "price_repeated", model.cite("43", "62"), gettext_noop("Two exits share the price %(price)s.")


def untimely(model: Model) -> Reason:
    text = gettext_noop("The bid arrived outside the submission phase.")
    return Reason("outside_submission", model.cite("47c", "69c"), text)


def wrong_round(model: Model, named: int) -> Reason:
    text = gettext_noop("The bid is for round %(round)s, which is not the current round.")
    return Reason("wrong_round", model.cite("47c", "69c"), text, {"round": named}, "round")


def lot_not_running(model: Model, contract: str) -> Reason:
    text = gettext_noop("%(contract)s is not being auctioned in this round.")
    return Reason("lot_not_running", model.cite("47b", "69b"), text, {"contract": contract}, "contract")


def not_in_good_standing(member: str) -> Reason:
    text = gettext_noop("%(member)s is not in good standing, so it cannot take part.")
    return Reason("not_in_good_standing", cite("11"), text, {"member": member})


def quantity_at_minimum(bid: Bid, terms: RoundTerms) -> int:
    """What §63c resets: in a single round, whatever is offered at 0.00."""
    return bid.supply_at(ZERO) if terms.model is Model.SINGLE_ROUND else 0


def bid_warnings(bid: Bid, terms: RoundTerms) -> list[Reason]:
    quantity = quantity_at_minimum(bid, terms)
    if not quantity:
        return []
    text = gettext_noop(
        "Nothing can be offered at 0.00: your %(quantity)s there will move to the reserve, %(opening)s."
    )
    params: dict[str, str | int] = {"quantity": quantity, "opening": price_text(terms.opening_price)}
    return [Reason("quantity_at_minimum_price", cite("63c"), text, params)]


def corrected(bid: Bid, terms: RoundTerms) -> Bid:
    """Reading of §63c: quantity at 0.00 joins the exit at the reserve price."""
    if not quantity_at_minimum(bid, terms):
        return bid
    inner = tuple(exit for exit in bid.exits if ZERO < exit.price < terms.opening_price)
    return Bid(0, (Exit(terms.opening_price, bid.total - sum(exit.quantity for exit in inner)), *inner))


def default_bid(terms: RoundTerms, opening_quantity: int) -> Bid | None:
    """What silence means (§44, §68)."""
    return None if terms.number == 1 else Bid(0, (Exit(terms.opening_price, opening_quantity),))
