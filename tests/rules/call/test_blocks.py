from datetime import datetime, timedelta
from decimal import Decimal

import pytest

from auction_platform.rules.calendar import Calendar
from auction_platform.rules.call.blocks import Block, Market, order_checks, time_checks
from auction_platform.rules.call.orders import Side
from auction_platform.rules.call.timing import Occasion, Timing
from auction_platform.rules.contracts import parse_contract

FIVE_MINUTES, TICK = timedelta(minutes=5), Decimal("0.01")


def at(clock, day=15):
    return datetime.fromisoformat(f"2027-03-{day}T{clock}+01:00")


def block(product="FPB YR-28", side="buy", quantity=200, price="50", received="10:00"):
    contracts = [parse_contract(code) for code in product.split("+")]
    return Block(contracts, Side(side), quantity, Decimal(price), at(received))


@pytest.mark.parametrize(
    ("product", "least", "margin"),
    [
        ("FPB D Tu23Mar-27", 200, "2.00"),
        ("FPB WE 20Mar-27", 200, "2.00"),
        ("FPB Wk13-27", 100, "0.75"),
        ("FPB M May-27", 50, "0.75"),
        ("FPB Q3-27", 50, "0.50"),
        ("FPB YR-28", 25, "0.50"),
    ],
)
@pytest.mark.parametrize(("side", "sign"), [("buy", -1), ("sell", 1)])
def test_least_quantity_and_margin_by_maturity(product, least, margin, side, sign):
    market, bound = Market(reference_price=Decimal(50)), 50 + sign * Decimal(margin)
    just_in = order_checks(block(product, side, least, bound - sign * TICK), market, None)
    just_out = order_checks(block(product, side, least - 1, bound), market, None)
    assert [check.passed for check in (*just_in, *just_out)] == [True, True, False, False]


@pytest.mark.parametrize(
    ("side", "market", "bound", "paragraph"),
    [
        ("buy", (40, 60, 45, 55), "40.00", "17a"),
        ("sell", (40, 60, 45, 55), "60.00", "18a"),
        ("buy", (None, 60, 45, 55), "44.50", "17b"),
        ("sell", (40, None, 0, 55), "0.50", "18b"),
        ("sell", (40, None, None, 55), "55.50", "18c i"),
    ],
)
def test_the_first_price_that_exists_is_the_bound(side, market, bound, paragraph):
    prices = Market(*(None if price is None else Decimal(price) for price in market))
    requirement = order_checks(block(side=side), prices, None)[1].requirement
    assert (requirement.params["bound"], requirement.rule) == (bound, f"Circular 04/2006 §{paragraph}")


def test_a_strip_takes_its_greatest_least_quantity_and_the_operators_value():
    strip, market = block("FPB YR-28+FPB Q4-27", quantity=49), Market(best_bid=Decimal(1))
    assert [check.passed for check in order_checks(strip, market, None)] == [False, False]
    assert order_checks(strip, market, Decimal("49.99"))[1].passed
    assert not order_checks(strip, market, Decimal("50.00"))[1].passed


@pytest.mark.parametrize(
    ("received", "start", "failed"),
    [
        ("10:00", "10:05", []),
        ("10:00", "10:04:59", ["notice"]),
        ("08:00", "08:59", ["outside_window"]),
        ("16:29:59", "16:45", []),
        ("16:29:59", "16:45:01", ["outside_window"]),
        ("16:30", "16:45", ["late_request"]),
        ("16:30", "17:00", []),
        ("18:00", "18:15", []),
        ("18:00", "18:15:01", ["outside_window"]),
    ],
)
def test_time_windows(received, start, failed):
    checks = time_checks(block(received=received), at(start), FIVE_MINUTES, at(received), Calendar())
    assert [check.requirement.code for check in checks if not check.passed] == failed


@pytest.mark.parametrize(
    ("product", "wanted", "earliest"),
    [
        ("FPB YR-28", at("16:46"), at("17:00")),
        ("FPB YR-28", at("18:16", 19), at("09:00", 22)),
        ("FPB Wk12-27", at("16:45", 19), at("16:45", 19)),
        ("FPB Wk12-27", at("16:46", 19), None),  # its last trading day has no pre-close
        ("FPB D Tu16Mar-27", at("12:35"), at("12:35")),
        ("FPB D Tu16Mar-27", at("12:36"), None),
    ],
)
def test_when_a_block_could_run(product, wanted, earliest):
    assert (
        Timing(Occasion.BLOCK, [parse_contract(product)], Calendar()).earliest_start(wanted, FIVE_MINUTES) == earliest
    )


@pytest.mark.parametrize(("start", "failed"), [("09:00", ["late_request"]), ("17:00", [])])
def test_a_late_request_runs_only_in_pre_close_on_a_later_day_too(start, failed):
    checks = time_checks(block(received="16:45"), at(start, 16), FIVE_MINUTES, at("16:45"), Calendar())
    assert [check.requirement.code for check in checks if not check.passed] == failed
