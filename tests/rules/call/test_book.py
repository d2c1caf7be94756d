"""The book that instructions leave, in time priority (Circular 04/2006 §26)."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import permutations

import pytest

from auction_platform.rules.call.orders import Action, Instruction, Order, Side, book_of


def at(second):
    return datetime(2027, 3, 15, 9, tzinfo=UTC) + timedelta(seconds=second)


def enter(order, second, **fields):
    return Instruction(Action.ENTER, order, "S1", at(second), Side.SELL, Decimal("50.00"), 10, **fields)


def change(order, second, quantity, price):
    return Instruction(Action.CHANGE, order, "S1", at(second), price=Decimal(price), quantity=quantity)


def withdraw(order, second):
    return Instruction(Action.WITHDRAW, order, "S1", at(second))


def order(name, second, quantity=10, price="50.00", fixed=False):
    return Order(name, Side.SELL, Decimal(price), quantity, "S1", at(second), fixed)


def book(*instructions):
    """The order in which instructions were stored must not matter."""
    (outcome,) = {tuple(book_of(stored).values()) for stored in permutations(instructions)}
    return list(outcome)


def test_orders_rank_by_their_stamps():
    assert book(enter("a", 2), enter("b", 1, fixed=True)) == [order("b", 1, fixed=True), order("a", 2)]


def test_among_equal_stamps_the_order_of_storing_decides():
    assert list(book_of([enter("b", 1), enter("c", 1), enter("a", 1)])) == ["b", "c", "a"]


@pytest.mark.parametrize("quantity", [9, 10])
def test_a_quantity_that_is_no_larger_keeps_its_time(quantity):
    changed = book(enter("a", 1), enter("b", 2), change("a", 3, quantity, "50.00"))
    assert changed == [order("a", 1, quantity), order("b", 2)]


@pytest.mark.parametrize(("quantity", "price"), [(11, "50.00"), (10, "50.01"), (10, "49.99"), (9, "49.99")])
def test_a_new_price_or_a_larger_quantity_takes_a_new_time(quantity, price):
    changed = book(enter("a", 1), enter("b", 2), change("a", 3, quantity, price))
    assert changed == [order("b", 2), order("a", 3, quantity, price)]


def test_going_back_to_the_first_quantity_is_an_increase():
    changes = change("a", 3, 5, "50.00"), change("a", 4, 10, "50.00")
    assert book(enter("a", 1), enter("b", 2), *changes) == [order("b", 2), order("a", 4)]


def test_a_withdrawn_order_is_gone_and_a_later_change_does_not_bring_it_back():
    assert book(enter("a", 1), enter("b", 2), withdraw("a", 3), change("a", 4, 5, "50.00")) == [order("b", 2)]
