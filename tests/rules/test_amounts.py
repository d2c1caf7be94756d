"""Values and fees in euros (Circular 01/2019 §9)."""

from decimal import Decimal

import pytest

from auction_platform.rules.amounts import amount


@pytest.mark.parametrize(
    ("mwh", "price", "euros"),
    [
        (8760, "57.25", "501510.00"),  # one contract of a year
        (40 * 8784, "59.00", "20730240.00"),  # forty of a leap year
        (23, "0.01", "0.23"),  # one of the day when summer time starts
        (24, "-5.25", "-126.00"),
        (0, "57.25", "0.00"),
        (8_783_999_991_217, "99999.99", "878399911281700087.83"),  # more digits than a float has
    ],
)
def test_a_value_is_exact_and_has_two_decimals(mwh, price, euros):
    assert str(amount(mwh, Decimal(price))) == euros


@pytest.mark.parametrize(
    ("mwh", "rate", "euros"),
    [
        (25, "0.005", "0.13"),  # 0.125: rounding to the even cent would give 0.12
        (23, "0.005", "0.12"),  # 0.115
        (1, "0.005", "0.01"),
        (201, "0.005", "1.01"),  # 1.005, which a float holds as a little less
    ],
)
def test_a_fee_of_exactly_half_a_cent_rounds_up(mwh, rate, euros):
    assert str(amount(mwh, Decimal(rate))) == euros


@pytest.mark.parametrize(("rate", "euros"), [("0.004999", "0.00"), ("0.005001", "0.01")])
def test_any_other_fee_rounds_to_the_nearest_cent(rate, euros):
    assert str(amount(1, Decimal(rate))) == euros
