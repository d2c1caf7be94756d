"""The trading session (Aviso 05/2007). Reading: a period includes its start and excludes its end."""

from collections.abc import Iterator
from dataclasses import astuple, dataclass
from datetime import UTC, date, datetime, time
from enum import StrEnum
from itertools import pairwise

from .calendar import CENTRAL_EUROPE, DAY, Calendar, Hours, market_date
from .contracts import Contract, Maturity
from .reasons import Reason, gettext_noop

ORDINARY_HOURS = Hours(time(8), time(9), time(17), time(18, 30))  # §4
SHORT_HOURS = Hours(time(8), time(9), time(14, 30), time(15, 30))  # §5
DAY_HALT = (time(12, 40), time(12, 45))  # §6


class SessionPhase(StrEnum):
    CLOSED = "closed"
    PRE_TRADING = "pre_trading"
    CONTINUOUS = "continuous"
    PRE_CLOSE = "pre_close"


@dataclass(frozen=True)
class Session:
    pre_trading: datetime
    continuous: datetime
    pre_close: datetime
    close: datetime


def cite(paragraph: str) -> str:
    return f"Aviso 05/2007 §{paragraph}"


def time_param(moment: datetime) -> str:
    """A time in a reason's parameters, which whoever shows it puts in the market's zone."""
    return moment.astimezone(UTC).isoformat()


def _at(day: date, clock: time) -> datetime:
    return datetime.combine(day, clock, CENTRAL_EUROPE).astimezone(UTC)


def hours_on(day: date, calendar: Calendar) -> Hours:
    usual = SHORT_HOURS if (day.month, day.day) in ((12, 24), (12, 31)) else ORDINARY_HOURS
    return calendar.changed_hours.get(day, usual)


def session_on(day: date, calendar: Calendar) -> Session:
    """The session of a trading day."""
    return Session(*(_at(day, clock) for clock in astuple(hours_on(day, calendar))))


def phase_at(moment: datetime, calendar: Calendar) -> SessionPhase:
    day = market_date(moment)
    session = session_on(day, calendar)
    if not calendar.is_trading_day(day) or not session.pre_trading <= moment < session.close:
        return SessionPhase.CLOSED
    if moment < session.continuous:
        return SessionPhase.PRE_TRADING
    return SessionPhase.CONTINUOUS if moment < session.pre_close else SessionPhase.PRE_CLOSE


def trading_ends(contract: Contract, calendar: Calendar) -> datetime:
    """§13, and §6 for the Day contract that delivers the next day. Reading: auctions and deals end then too."""
    day = contract.last_trading_day(calendar)
    continuous_ends = session_on(day, calendar).pre_close
    if contract.maturity is Maturity.DAY and contract.start == day + DAY:
        return min(continuous_ends, _at(day, DAY_HALT[0]))
    return continuous_ends


def is_halted(contract: Contract, moment: datetime) -> bool:
    start, end = DAY_HALT
    return contract.maturity is Maturity.DAY and start <= moment.astimezone(CENTRAL_EUROPE).time() < end


def registration_faults(contract: Contract, moment: datetime, calendar: Calendar) -> Iterator[Reason]:
    """Why no deal in this contract can be registered at this time."""
    if moment >= (ended := trading_ends(contract, calendar)):
        text = gettext_noop("Trading in %(contract)s ends at %(time)s.")
        yield Reason("trading_ended", cite("13"), text, {"contract": contract.code, "time": time_param(ended)})
    if phase_at(moment, calendar) is SessionPhase.CLOSED:
        text = gettext_noop("There is no session at %(time)s.")
        yield Reason("session_closed", cite("10"), text, {"time": time_param(moment)})


def quote_faults(contract: Contract, moment: datetime, calendar: Calendar) -> Iterator[Reason]:
    """Why the market can have had no order or trade in this contract at this time."""
    yield from registration_faults(contract, moment, calendar)
    if is_halted(contract, moment):
        text = gettext_noop("Trading in Day contracts halts from 12:40 to 12:45, Central European time.")
        yield Reason("halted", cite("6"), text)


def deal_decision_faults(received_at: datetime, now: datetime) -> Iterator[Reason]:
    if market_date(now) != market_date(received_at):
        text = gettext_noop("A bilateral deal is accepted on the day it is received, so this one can only be rejected.")
        yield Reason("day_is_over", cite("11-12"), text)


def notice_faults(day: date, now: datetime, calendar: Calendar) -> Iterator[Reason]:
    """§7. Reading: a whole session lies between the notice and the day."""
    deadline = session_on(calendar.before(day), calendar).pre_trading
    if now > deadline:
        text = gettext_noop("That day's hours could be changed until %(time)s, to give one session's notice.")
        yield Reason("notice_too_short", cite("7"), text, {"time": time_param(deadline)})


def changed_hours_faults(day: date, hours: Hours, now: datetime, calendar: Calendar) -> Iterator[Reason]:
    if not calendar.is_trading_day(day):
        yield Reason("not_a_trading_day", cite("7"), gettext_noop("That day is not a trading day."))
    if any(earlier >= later for earlier, later in pairwise(astuple(hours))):
        yield Reason("phases_out_of_order", cite("2"), gettext_noop("Each time must be later than the one before."))
    yield from notice_faults(day, now, calendar)


def trade_and_clearing_dates(ended_at: datetime, calendar: Calendar) -> tuple[date, date]:
    """§12; Circular 01/2019 §20; Circular 04/2006 §11. Reading: a closed day belongs to the next trading day."""
    day = market_date(ended_at)
    if not calendar.is_trading_day(day):
        return calendar.after(day), calendar.after(day)
    return day, day if ended_at < session_on(day, calendar).pre_close else calendar.after(day)
