from datetime import date, datetime, time

import pytest

from auction_platform.rules.calendar import Calendar, Hours
from auction_platform.rules.contracts import parse_contract
from auction_platform.rules.session import (
    changed_hours_faults,
    phase_at,
    quote_faults,
    trade_and_clearing_dates,
    trading_ends,
)

at = datetime.fromisoformat
LATE = Hours(time(10), time(11), time(18), time(19))
CALENDAR = Calendar(frozenset({date(2027, 3, 17)}), {date(2027, 3, 18): LATE})


@pytest.mark.parametrize(
    ("moment", "phase"),
    [
        ("2027-03-15T07:59:59+01:00", "closed"),
        ("2027-03-15T08:00+01:00", "pre_trading"),
        ("2027-03-15T09:00+01:00", "continuous"),
        ("2027-03-15T16:59:59+01:00", "continuous"),
        ("2027-03-15T17:00+01:00", "pre_close"),
        ("2027-03-15T18:30+01:00", "closed"),
        ("2027-07-01T07:00Z", "continuous"),  # summer time
        ("2027-01-04T07:00Z", "pre_trading"),
        ("2027-12-24T14:30+01:00", "pre_close"),
        ("2027-12-31T15:30+01:00", "closed"),
        ("2027-03-20T12:00+01:00", "closed"),  # Saturday
        ("2027-03-26T12:00+01:00", "closed"),  # Good Friday
        ("2027-03-17T12:00+01:00", "closed"),  # the operator's closure
        ("2027-03-18T10:30+01:00", "pre_trading"),  # changed hours
        ("2027-03-18T18:45+01:00", "pre_close"),
    ],
)
def test_phases(moment, phase):
    assert phase_at(at(moment), CALENDAR) == phase


@pytest.mark.parametrize(
    ("moment", "traded", "cleared"),
    [("15T16:59", 15, 15), ("16T17:00", 16, 18), ("18T17:30", 18, 18), ("18T18:00", 18, 19), ("20T12:00", 22, 22)],
)
def test_trade_and_clearing_dates_follow_that_days_hours(moment, traded, cleared):
    dates = trade_and_clearing_dates(at(f"2027-03-{moment}+01:00"), CALENDAR)
    assert dates == (date(2027, 3, traded), date(2027, 3, cleared))


@pytest.mark.parametrize(
    ("code", "ends"),
    [("FPB D Sa20Mar-27", "19T12:40"), ("FPB D Su21Mar-27", "19T17:00"), ("FPB WE 20Mar-27", "19T17:00")],
)
def test_only_the_day_ahead_contract_ends_at_the_halt(code, ends):
    assert trading_ends(parse_contract(code), CALENDAR) == at(f"2027-03-{ends}+01:00")


@pytest.mark.parametrize(
    ("code", "clock", "faults"),
    [
        ("FPB D Su21Mar-27", "12:40", ["halted"]),
        ("FPB D Su21Mar-27", "12:45", []),
        ("FPB D Sa20Mar-27", "12:45", ["trading_ended"]),
        ("FPB YR-28", "12:42", []),
        ("FPB YR-28", "18:30", ["session_closed"]),
    ],
)
def test_the_day_contracts_halt(code, clock, faults):
    assert [one.code for one in quote_faults(parse_contract(code), at(f"2027-03-19T{clock}+01:00"), CALENDAR)] == faults


@pytest.mark.parametrize(
    ("day", "hours", "now", "faults"),
    [
        (22, LATE, "19T08:00", []),
        (22, LATE, "19T08:01", ["notice_too_short"]),
        (21, LATE, "15T08:00", ["not_a_trading_day"]),
        (22, Hours(time(8), time(8), time(17), time(18)), "15T08:00", ["phases_out_of_order"]),
    ],
)
def test_changed_hours_need_a_whole_sessions_notice(day, hours, now, faults):
    found = changed_hours_faults(date(2027, 3, day), hours, at(f"2027-03-{now}+01:00"), CALENDAR)
    assert [one.code for one in found] == faults
