"""Contract codes, with their delivery periods, hours and last trading days."""

import re
from dataclasses import dataclass
from datetime import UTC, date, datetime, time, timedelta
from enum import StrEnum
from functools import cached_property, lru_cache

from .calendar import CENTRAL_EUROPE, DAY, Calendar, is_weekday
from .reasons import BadValue, excerpt, gettext_noop

PORTUGUESE_PRODUCTS = ("FPB", "FPK")
PEAK_PRODUCTS = ("FPK", "FTK")
PEAK_HOURS_A_DAY = 12
YEARS = range(2000, 2100)  # those that a code can name
MONTHS = ("Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec")
WEEKDAYS = ("Mo", "Tu", "We", "Th", "Fr", "Sa", "Su")


class Maturity(StrEnum):
    DAY = "day"
    WEEKEND = "weekend"
    WEEK = "week"
    MONTH = "month"
    QUARTER = "quarter"
    YEAR = "year"


_MONTH = f"(?P<month>{'|'.join(MONTHS)})"
_DATE = f"(?P<day>[0-9]{{2}}){_MONTH}"
_PATTERNS = {
    maturity: re.compile(f"(?P<product>F[PT][BK]) {period}-(?P<year>[0-9]{{2}})", re.IGNORECASE | re.ASCII)
    for maturity, period in {
        Maturity.DAY: f"D (?P<weekday>{'|'.join(WEEKDAYS)}){_DATE}",
        Maturity.WEEKEND: f"WE {_DATE}",
        Maturity.WEEK: "Wk(?P<week>[0-9]{2})",
        Maturity.MONTH: f"M {_MONTH}",
        Maturity.QUARTER: "Q(?P<quarter>[1-4])",
        Maturity.YEAR: "YR",
    }.items()
}
_LENGTH_IN_DAYS = {Maturity.DAY: 1, Maturity.WEEKEND: 2, Maturity.WEEK: 7}
_LENGTH_IN_MONTHS = {Maturity.MONTH: 1, Maturity.QUARTER: 3, Maturity.YEAR: 12}


@dataclass(frozen=True)
class Contract:
    """One MW over a period, which includes its start and excludes its end."""

    product: str
    maturity: Maturity
    start: date

    @property
    def end(self) -> date:
        if self.maturity in _LENGTH_IN_DAYS:
            return self.start + DAY * _LENGTH_IN_DAYS[self.maturity]
        years, month = divmod(self.start.month - 1 + _LENGTH_IN_MONTHS[self.maturity], 12)
        return date(self.start.year + years, month + 1, 1)

    @property
    def is_peak(self) -> bool:
        return self.product in PEAK_PRODUCTS

    @cached_property
    def code(self) -> str:
        start, month = self.start, MONTHS[self.start.month - 1]
        year = start.isocalendar().year if self.maturity is Maturity.WEEK else start.year
        period = {
            Maturity.DAY: f"D {WEEKDAYS[start.weekday()]}{start.day:02}{month}",
            Maturity.WEEKEND: f"WE {start.day:02}{month}",
            Maturity.WEEK: f"Wk{start.isocalendar().week:02}",
            Maturity.MONTH: f"M {month}",
            Maturity.QUARTER: f"Q{(start.month + 2) // 3}",
            Maturity.YEAR: "YR",
        }[self.maturity]
        return f"{self.product} {period}-{year % 100:02}"

    @cached_property
    def delivery_days(self) -> tuple[date, ...]:
        days = (self.start + DAY * offset for offset in range((self.end - self.start).days))
        return tuple(day for day in days if is_weekday(day) or not self.is_peak)

    @cached_property
    def hours(self) -> int:
        if self.is_peak:
            return PEAK_HOURS_A_DAY * len(self.delivery_days)
        # In UTC, so that clock changes count.
        start, end = (datetime.combine(day, time(), CENTRAL_EUROPE).astimezone(UTC) for day in (self.start, self.end))
        return (end - start) // timedelta(hours=1)

    def last_trading_day(self, calendar: Calendar) -> date:
        if self.maturity in (Maturity.QUARTER, Maturity.YEAR):
            return min(calendar.before(self.start, 2), calendar.before(self.start - 2 * DAY))
        return calendar.before(self.start)


def parse_contract(text: str) -> Contract:
    """Read a code in any letter case and with any spacing."""
    return _parse(excerpt(" ".join(text.split())))


@lru_cache(maxsize=1024)
def _parse(code: str) -> Contract:
    for maturity, pattern in _PATTERNS.items():
        if match := pattern.fullmatch(code):
            try:
                contract = Contract(match["product"].upper(), maturity, _start(maturity, match.groupdict()))
            except ValueError:
                raise BadValue(gettext_noop('"%(code)s" names a period that does not exist.'), code=code) from None
            if not contract.delivery_days:
                raise BadValue(gettext_noop('"%(code)s" has no peak hours: peak is Monday to Friday.'), code=code)
            return contract
    raise BadValue(
        gettext_noop('"%(code)s" is not a contract code such as "FPB M Jan-28", "FPB Q1-28" or "FPB YR-28".'), code=code
    )


def _start(maturity: Maturity, parts: dict[str, str]) -> date:
    year = 2000 + int(parts["year"])
    if maturity is Maturity.WEEK:
        return date.fromisocalendar(year, int(parts["week"]), 1)
    month = MONTHS.index(parts["month"].title()) + 1 if "month" in parts else 3 * int(parts.get("quarter", 1)) - 2
    start = date(year, month, int(parts.get("day", 1)))
    weekday = "Sa" if maturity is Maturity.WEEKEND else parts.get("weekday")
    if weekday and WEEKDAYS[start.weekday()] != weekday.title():
        raise ValueError(weekday)
    return start
