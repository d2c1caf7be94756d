from datetime import date, datetime
from decimal import Decimal

import pytest

from auction_platform.rules.calendar import Calendar
from auction_platform.rules.cur.bands import DEFAULT_BOUNDS, excess_band
from auction_platform.rules.cur.deadlines import Deadline, missed
from auction_platform.rules.cur.terms import is_unusual_step


@pytest.mark.parametrize(
    ("excess", "demand", "label"),
    [(-5, 100, "no excess"), (0, 100, "no excess"), (1, 1000, "0-25 %"), (25, 100, "0-25 %"), (251, 1000, "25-50 %"),
     (200, 100, "150-200 %"), (201, 100, "over 200 %"), (1, 0, "over 200 %")],
)  # fmt: skip
def test_a_band_includes_its_upper_bound(excess, demand, label):
    assert excess_band(excess, demand, DEFAULT_BOUNDS).label == label


@pytest.mark.parametrize(
    ("deadline", "start", "closures", "last_in_time", "first_late"),
    [
        (Deadline.APPLICATION, "2027-03-18T10:30+01:00", [], "2027-03-16T18:30+01:00", "2027-03-16T18:30:01+01:00"),
        # Good Friday and Easter Monday lie between, and so does the change to summer time.
        (Deadline.APPLICATION, "2027-03-30T10:30+02:00", [], "2027-03-24T18:30+01:00", "2027-03-24T18:31+01:00"),
        (Deadline.APPLICATION, "2027-03-18T10:30+01:00", [17], "2027-03-15T18:30+01:00", "2027-03-15T18:31+01:00"),
        (Deadline.NOTICE, "2027-03-22T10:30+01:00", [], "2027-03-18T23:59:59+01:00", "2027-03-19T00:00+01:00"),
        (Deadline.DECLARATION, "2027-03-18T10:30+01:00", [], "2027-03-18T09:30+01:00", "2027-03-18T09:30:01+01:00"),
    ],
)
def test_deadlines_count_trading_days(deadline, start, closures, last_in_time, first_late):
    calendar, at = Calendar(frozenset(date(2027, 3, day) for day in closures)), datetime.fromisoformat
    assert missed(deadline, at(last_in_time), at(start), calendar) is None
    assert missed(deadline, at(first_late), at(start), calendar).rule == deadline.rule


@pytest.mark.parametrize(
    ("earlier", "price", "unusual"),
    [
        (["60"], "57", False),
        (["60"], "5.7", True),
        (["60", "57"], "54", False),
        (["60", "57"], "45", True),
        (["60", "57"], "56.70", True),
    ],
)
def test_a_step_far_from_the_earlier_ones_is_unusual(earlier, price, unusual):
    assert is_unusual_step([Decimal(one) for one in earlier], Decimal(price)) is unusual
