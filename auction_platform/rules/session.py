"""The trading session's hours (Aviso 05/2007), and the dates that a trade takes from them."""

from dataclasses import dataclass
from datetime import date, datetime, time

from .calendar import CENTRAL_EUROPE, Calendar, market_date


@dataclass(frozen=True)
class Hours:
    pre_trading: time
    continuous: time
    pre_close: time
    close: time


ORDINARY_HOURS = Hours(time(8), time(9), time(17), time(18, 30))  # §4
SHORT_HOURS = Hours(time(8), time(9), time(14, 30), time(15, 30))  # §5


def hours_on(day: date) -> Hours:
    return SHORT_HOURS if (day.month, day.day) in ((12, 24), (12, 31)) else ORDINARY_HOURS


def trade_and_clearing_dates(ended_at: datetime, calendar: Calendar) -> tuple[date, date]:
    """Circular 01/2019 §20. Reading: an end on a closed day belongs to the next trading day."""
    day = market_date(ended_at)
    if not calendar.is_trading_day(day):
        return calendar.after(day), calendar.after(day)
    continuous_closes = datetime.combine(day, hours_on(day).pre_close, CENTRAL_EUROPE)
    return day, day if ended_at < continuous_closes else calendar.after(day)
