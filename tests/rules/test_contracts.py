from datetime import date

import pytest

from auction_platform.rules.calendar import Calendar
from auction_platform.rules.contracts import parse_contract
from auction_platform.rules.reasons import BadValue


@pytest.mark.parametrize(
    ("code", "first", "last", "hours", "last_trading_day"),
    [
        ("FPB M Mar-27", "2027-03-01", "2027-03-31", 743, "2027-02-26"),
        ("FTB M Oct-27", "2027-10-01", "2027-10-31", 745, "2027-09-30"),
        ("FPB D Su28Mar-27", "2027-03-28", "2027-03-28", 23, "2027-03-25"),  # before Good Friday
        ("FPB WE 20Mar-27", "2027-03-20", "2027-03-21", 48, "2027-03-19"),
        ("FPB Wk53-26", "2026-12-28", "2027-01-03", 168, "2026-12-24"),
        ("FTK M May-27", "2027-05-03", "2027-05-31", 21 * 12, "2027-04-30"),
        ("FPB Q3-27", "2027-07-01", "2027-09-30", 92 * 24, "2027-06-28"),
        ("FPB YR-28", "2028-01-01", "2028-12-31", 366 * 24, "2027-12-29"),
    ],
)
def test_a_code_gives_its_delivery_hours_and_last_trading_day(code, first, last, hours, last_trading_day):
    contract = parse_contract(code.lower())
    days = (contract.delivery_days[0], contract.delivery_days[-1], contract.last_trading_day(Calendar()))
    assert days == tuple(map(date.fromisoformat, (first, last, last_trading_day)))
    assert (contract.code, contract.hours) == (code, hours)


@pytest.mark.parametrize(
    "code", ["", "FPB Q5-27", "FPB Wk53-27", "FPB D Mo28Mar-27", "FPB WE 21Mar-27", "FTK WE 20Mar-27"]
)
def test_a_code_for_nothing_is_refused(code):
    with pytest.raises(BadValue):
        parse_contract(code)
