"""Trading and clearing days: weekdays other than TARGET holidays and the operator's closures."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date, datetime, time, timedelta
from functools import cache
from zoneinfo import ZoneInfo

import holidays

# Aviso 05/2007 §3. Reading: summer time applies.
CENTRAL_EUROPE = ZoneInfo("Europe/Madrid")
DAY = timedelta(days=1)


@cache
def _target_holidays(year: int) -> frozenset[date]:
    return frozenset(holidays.financial_holidays("XECB", years=year))


def is_weekday(day: date) -> bool:
    return day.weekday() < 5


def market_date(moment: datetime) -> date:
    return moment.astimezone(CENTRAL_EUROPE).date()


@dataclass(frozen=True)
class Hours:
    """When each phase of a session starts, and when the session ends."""

    pre_trading: time
    continuous: time
    pre_close: time
    close: time


@dataclass(frozen=True)
class Calendar:
    closures: frozenset[date] = frozenset()
    changed_hours: Mapping[date, Hours] = field(default_factory=dict, hash=False)  # Aviso 05/2007 §7

    def is_trading_day(self, day: date) -> bool:
        return is_weekday(day) and day not in self.closures and day not in _target_holidays(day.year)

    def before(self, day: date, count: int = 1) -> date:
        """The count-th trading day strictly before this day."""
        while count:
            day -= DAY
            count -= self.is_trading_day(day)
        return day

    def after(self, day: date) -> date:
        day += DAY
        while not self.is_trading_day(day):
            day += DAY
        return day
