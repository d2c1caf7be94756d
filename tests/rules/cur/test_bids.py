from decimal import Decimal

import pytest

from auction_platform.rules.cur.bids import Bid, Exit, bid_faults
from auction_platform.rules.cur.terms import Model, RoundTerms

CLOCK = RoundTerms(Model.CLOCK, 2, Decimal("57.00"), Decimal("54.00"))
SINGLE = RoundTerms(Model.SINGLE_ROUND, 1, Decimal("60.00"), Decimal("0.00"))


def faults(terms, stay, *exits, held=40, cap=100):
    bid = Bid(stay, tuple(Exit(Decimal(price), quantity) for price, quantity in exits))
    return [
        (fault.code, fault.rule.removeprefix("Circular 01/2019 "), fault.field)
        for fault in bid_faults(bid, terms, held, cap)
    ]


@pytest.mark.parametrize(
    ("terms", "stay", "exits"),
    [
        (CLOCK, 40, []),
        (CLOCK, 0, [("57.00", 40)]),
        (CLOCK, 36, [("54.01", 1), ("55.00", 1), ("56.99", 1), ("57.00", 1)]),
        (SINGLE, 0, [*((f"{price}.00", 1) for price in range(41, 51)), ("60.00", 29), ("0.00", 1)]),
        (SINGLE, 40, []),
    ],
)
def test_valid_bids(terms, stay, exits):
    assert faults(terms, stay, *exits) == []


@pytest.mark.parametrize(
    ("terms", "stay", "exits", "fault"),
    [
        (CLOCK, 30, [("55.00", 9)], ("does_not_add_up", "§39", "exits")),
        (CLOCK, 30, [("54.00", 10)], ("price_not_above_closing", "§43c", "exits[0].price")),
        (CLOCK, 30, [("57.01", 10)], ("price_above_opening", "§43c", "exits[0].price")),
        (CLOCK, 30, [("55.005", 10)], ("price_off_tick", "§33", "exits[0].price")),
        (CLOCK, 30, [("55.00", 5), ("55.0", 5)], ("price_repeated", "§43", "exits[1].price")),
        (CLOCK, 40, [("55.00", 0)], ("exit_quantity_not_positive", "§40", "exits[0].quantity")),
        (CLOCK, -1, [("55.00", 41)], ("closing_quantity_negative", "§40", "closing_quantity")),
        (CLOCK, 36, [(f"55.0{digit}", 1) for digit in range(4)], ("too_many_exits", "§26", "exits")),
        (
            SINGLE,
            0,
            [*((f"{price}.00", 1) for price in range(41, 52)), ("60.00", 29)],
            ("too_many_exits", "§62", "exits"),
        ),
        (SINGLE, 0, [("-0.01", 40)], ("price_below_minimum", "§60b", "exits[0].price")),
        (SINGLE, 0, [("60.01", 40)], ("price_above_opening", "§60a", "exits[0].price")),
    ],
)
def test_each_rule_names_its_paragraph_and_field(terms, stay, exits, fault):
    assert faults(terms, stay, *exits) == [fault]


def test_every_reason_is_given_at_once():
    found = {code for code, _, _ in faults(CLOCK, 41, ("58.001", 0), ("50.00", 70), cap=50)}
    quantities = {"closing_quantity_above_opening", "does_not_add_up", "above_cap", "exit_quantity_not_positive"}
    assert found == quantities | {"price_off_tick", "price_above_opening", "price_not_above_closing"}


def test_only_a_seller_who_holds_something_can_bid():
    assert faults(CLOCK, 0, held=0) == [("out_of_lot", "§39", "")]
    assert faults(CLOCK, 5, held=None) == [("not_a_seller", "§46", "")]
