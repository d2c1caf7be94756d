from decimal import Decimal

from hypothesis import given
from hypothesis import strategies as st

from auction_platform.rules.cur.bids import Bid, Exit, bid_faults, bid_warnings
from auction_platform.rules.cur.supply_curves import Move, bid_from_curve, may_bid_unattended, quantity_below_curve
from auction_platform.rules.cur.terms import Model, RoundTerms

CLOCK = RoundTerms(Model.CLOCK, 1, Decimal("60.00"), Decimal("57.00"))
SINGLE = RoundTerms(Model.SINGLE_ROUND, 1, Decimal("60.00"), Decimal("0.00"))
cents = st.one_of(st.integers(5650, 6050), st.sampled_from([-100, 0, 1, 5700, 5701, 5999, 6000, 6001]))
curves = st.lists(st.builds(Exit, cents.map(lambda one: Decimal(one) / 100), st.integers(1, 12)), max_size=25)
cases = given(curves, st.sampled_from([CLOCK, SINGLE]), st.integers(1, 150))


def steps(quantities):
    return tuple(Exit(Decimal(price), quantity) for price, quantity in quantities.items())


def willing(curve, price):
    return sum(step.quantity for step in curve if step.price <= price)


@cases
def test_the_bid_is_always_valid(curve, terms, held):
    bid, _ = bid_from_curve(curve, terms, held)
    assert bid_faults(bid, terms, held, cap=held) == []
    assert bid_warnings(bid, terms) == []


@cases
def test_below_the_opening_price_it_never_offers_more_than_the_curve(curve, terms, held):
    bid, _ = bid_from_curve(curve, terms, held)
    for price in {terms.closing_price, *(exit.price for exit in bid.exits)} - {terms.opening_price}:
        assert bid.supply_at(price) <= willing(curve, price)


@given(curves, st.integers(1, 150))
def test_whatever_is_priced_at_or_below_the_closing_price_stays(curve, held):
    assert bid_from_curve(curve, CLOCK, held)[0].closing_quantity == min(held, willing(curve, CLOCK.closing_price))


@cases
def test_what_is_offered_below_the_curve_is_at_the_opening_price_and_is_told(curve, terms, held):
    _, moves = bid_from_curve(curve, terms, held)
    lowered = [move for move in moves if move.planned is None or move.offered < move.planned]
    assert all(move.offered == terms.opening_price for move in lowered)
    assert sum(move.quantity for move in lowered) == quantity_below_curve(curve, terms.opening_price, held)


@cases
def test_undoing_the_moves_gives_back_the_cheapest_of_the_curve(curve, terms, held):
    bid, moves = bid_from_curve(curve, terms, held)
    prices = [exit.price for exit in bid.exits for _ in range(exit.quantity)]
    for move in moves:
        for _ in range(move.quantity):
            prices.remove(move.offered)
    prices += [move.planned for move in moves if move.planned is not None for _ in range(move.quantity)]
    cheapest = sorted(step.price for step in curve for _ in range(step.quantity))[:held]
    assert sorted(prices) == cheapest[bid.closing_quantity :]


@cases
def test_nothing_is_merged_while_the_round_has_room(curve, terms, held):
    bid, moves = bid_from_curve(curve, terms, held)
    if any(move.planned is not None and terms.closing_price < move.planned < move.offered for move in moves):
        inner = [exit for exit in bid.exits if exit.price < terms.opening_price]
        assert len(inner) == (3 if terms is CLOCK else 10)


def test_a_fourth_exit_joins_the_next_dearer_where_that_raises_least():
    bid, moves = bid_from_curve(steps({"59.00": 5, "58.10": 5, "58.00": 5, "57.50": 5, "50.00": 20}), CLOCK, 40)
    assert bid == Bid(20, steps({"59.00": 5, "58.10": 10, "57.50": 5}))
    assert moves == [Move(5, Decimal("58.00"), Decimal("58.10"))]


def test_a_plan_bids_unattended_in_round_one_only_if_it_sells_everything_at_the_reserve():
    reserve = Decimal("60.00")
    assert may_bid_unattended(steps({"60.00": 40}), 1, reserve, 40)
    assert not may_bid_unattended(steps({"60.01": 1, "50.00": 39}), 1, reserve, 40)
    assert not may_bid_unattended(steps({"50.00": 39}), 1, reserve, 40)
    assert may_bid_unattended(steps({"50.00": 39}), 2, Decimal("57.00"), 40)
    assert not may_bid_unattended(steps({"50.00": 39}), 2, Decimal("57.00"), 0)
