from dataclasses import replace
from decimal import Decimal

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction_platform.rules.call.clearing import Clearing, Method, Pricing, clear
from auction_platform.rules.call.orders import Order, Side
from auction_platform.rules.call.soundness import unsoundness
from auction_platform.rules.document import BadDocument
from auction_platform.rules.scenarios import play_scenarios
from tests.rules.call.twin import twin


def scenario(book, method="symmetric", **prices):
    """The book is written as "b10@50 s5@49.5", and its orders are named 1, 2, ..."""
    orders = []
    for number, word in enumerate(book.split(), start=1):
        quantity, price = word[1:].split("@")
        side = {"b": "buy", "s": "sell"}[word[0]]
        orders.append({"id": str(number), "side": side, "price": price, "quantity": int(quantity)})
    return {"model": "call", "method": method, "orders": orders, **prices}


SIGN_CHANGES = "b10@54 b5@51 s10@50 s5@53"  # imbalance is +5 at 50 and 51, and -5 at 53 and 54


@pytest.mark.parametrize(
    ("book", "terms", "price", "step", "paragraph"),
    [
        ("b10@51 b10@50 s15@50", {}, "50.00", "most_volume", "8c i"),
        ("b10@52 s10@50", {"method": "lowest"}, "50.00", "lowest_price", "8a ii"),
        ("b10@52 s10@50", {"method": "highest"}, "52.00", "highest_price", "8b ii"),
        ("b10@52 b3@50 s10@50 s1@52", {}, "52.00", "least_imbalance", "8c iii"),
        ("b15@52 s10@50", {}, "52.00", "buying_surplus", "8c iv"),
        ("b10@-1 s15@-3", {}, "-3.00", "selling_surplus", "8c iv"),
        ("b10@52 s10@50", {"reference_price": "51.37"}, "51.37", "reference_price", "8c vi"),
        ("b10@1 s10@-1", {"reference_price": "1", "last_trade_price": "0"}, "0.00", "last_trade", "8c vi"),
        (SIGN_CHANGES, {"reference_price": "40"}, "51.00", "nearest_to_reference_price", "8c vii"),
        (SIGN_CHANGES, {"reference_price": "52", "last_trade_price": "54"}, "53.00", "nearest_to_last_trade", "8c vii"),
    ],
)
def test_each_step_fixes_a_price_and_is_named(book, terms, price, step, paragraph):
    result = play_scenarios(scenario(book, **terms))
    assert (result["price"], result["step"], result["rule"]) == (price, step, f"Circular 04/2006 §{paragraph}")


def test_orders_fill_by_price_and_then_by_time():
    result = play_scenarios(scenario("b10@50 b10@50 b10@50 b4@51 s17@50"))
    assert (result["quantity"], result["fills"]) == (17, {"4": 4, "1": 10, "2": 3, "5": 17})


@pytest.mark.parametrize("book", ["", "b5@50", "b5@49 s5@50"])
def test_a_book_that_does_not_cross_has_no_trade(book):
    result = play_scenarios(scenario(book))
    assert (result["status"], result["price"], result["quantity"], result["fills"]) == ("no_trade", None, 0, {})


def test_an_order_that_breaks_a_rule_is_listed_and_the_run_goes_on():
    result = play_scenarios(scenario("b0@50.001 b5@50 s5@50"))
    [rejected] = result["rejected"]
    assert [reason["code"] for reason in rejected["reasons"]] == ["off_tick", "quantity_outside_limits"]
    assert (rejected["order"], result["quantity"]) == (1, 5)


ORDER = {"id": "a", "side": "buy", "price": "5", "quantity": 1}


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({}, "reference_price: is missing: the price lies from 50.00 to 52.00"),
        ({"method": "mean"}, "method: must be one of symmetric, lowest, highest"),
        ({"orders": [ORDER, ORDER]}, r'orders\[1\].id: "a" is the id of an earlier order'),
        ({"orders": [{**ORDER, "price": ["5"]}]}, r"orders\[0\].price: must be a price in quotes"),
        ({"orders": [{**ORDER, "side": ["buy"]}]}, r"orders\[0\].side: must be one of buy, sell"),
        ({"orders": [ORDER, {**ORDER, "quantity": True}]}, r"orders\[1\].quantity: must be a whole number"),
        ({"orders": [ORDER, {**ORDER, "size": 1}]}, r"orders\[1\].size: unknown key"),
    ],
)
def test_a_bad_file_is_refused_with_its_place(changes, message):
    with pytest.raises(BadDocument, match=message):
        play_scenarios({**scenario("b10@52 s10@50"), **changes})


books = st.lists(st.tuples(st.sampled_from(Side), st.integers(-3, 3), st.integers(1, 3)), max_size=9).map(
    lambda rows: [Order(str(n), side, Decimal(2 * price), quantity) for n, (side, price, quantity) in enumerate(rows)]
)
anchors = st.integers(-8, 8).map(Decimal)


@pytest.mark.parametrize(
    ("method", "examples"), [(Method.SYMMETRIC, 1000), (Method.LOWEST, 150), (Method.HIGHEST, 150)]
)
def test_the_engine_agrees_with_its_twin(method, examples):
    @settings(max_examples=examples)
    @given(books, st.none() | anchors, anchors)
    def agrees(orders, last_trade, reference):
        result = clear(orders, Pricing(method, last_trade, reference))
        assert (result.price, result.fills) == twin(orders, method, reference if last_trade is None else last_trade)
        assert unsoundness(orders, result) is None

    agrees()


@pytest.mark.parametrize(
    ("wrong", "fault"),
    [
        ({"price": None}, "exactly when"),
        ({"fills": {"b": 5, "s": 4}}, "differ"),
        ({"fills": {"b": 6, "s": 6}, "quantity": 6}, "beyond its quantity"),
        ({"price": Decimal(53)}, "beyond its price"),
        ({"fills": {"b": 4, "s": 4}, "quantity": 4}, "are left"),
    ],
)
def test_the_soundness_check_catches_a_wrong_result(wrong, fault):
    orders = [Order("b", Side.BUY, Decimal(52), 5), Order("s", Side.SELL, Decimal(50), 5)]
    assert fault in unsoundness(orders, replace(Clearing(Decimal(51), 5, {"b": 5, "s": 5}), **wrong))
