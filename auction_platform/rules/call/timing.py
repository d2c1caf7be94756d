"""When in the session each kind of call may run (§2, §11, §14)."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import date, datetime, timedelta
from enum import StrEnum

from ..calendar import Calendar, market_date
from ..contracts import Contract
from ..reasons import Reason, gettext_noop
from ..session import session_on, time_param, trading_ends
from .orders import cite

QUIET_END = timedelta(minutes=10)  # §14b
VOLUME_CALL = timedelta(minutes=1)  # §26


class Occasion(StrEnum):
    OPENING = "opening"
    CLOSING = "closing"
    VOLATILITY = "volatility"
    BLOCK = "block"
    VOLUME = "volume"


_IN_SESSION = gettext_noop("The whole call must lie within a session in which its contracts still trade.")
_WHERE = {
    Occasion.OPENING: ("2a", gettext_noop("The whole call must lie within pre-trading, while its contracts trade.")),
    Occasion.CLOSING: ("2a", gettext_noop("The whole call must lie within pre-close, while its contracts trade.")),
    Occasion.VOLATILITY: ("2c", _IN_SESSION),
    Occasion.VOLUME: ("2d", _IN_SESSION),
    Occasion.BLOCK: (
        "11, §14b",
        gettext_noop(
            "The whole call must lie within continuous trading or pre-close, short of their last 10 minutes, "
            "while its contracts trade."
        ),
    ),
}


@dataclass(frozen=True)
class Timing:
    occasion: Occasion
    contracts: Sequence[Contract]
    calendar: Calendar
    only_in_pre_close: bool = False  # §12

    @property
    def last_moment(self) -> datetime:
        return min(trading_ends(contract, self.calendar) for contract in self.contracts)

    def windows(self, day: date) -> list[tuple[datetime, datetime]]:
        if not self.calendar.is_trading_day(day):
            return []
        session, last = session_on(day, self.calendar), self.last_moment
        windows = {
            Occasion.OPENING: [(session.pre_trading, session.continuous)],
            Occasion.CLOSING: [(session.pre_close, session.close)],
            Occasion.BLOCK: [
                (session.continuous, session.pre_close - QUIET_END),
                (session.pre_close, session.close - QUIET_END),
            ],
        }.get(self.occasion, [(session.pre_trading, session.close)])
        if self.only_in_pre_close:
            windows = [(start, end) for start, end in windows if start >= session.pre_close]
        return [(start, min(end, last)) for start, end in windows if start < last]

    def window_of(self, start: datetime, length: timedelta) -> tuple[datetime, datetime] | None:
        fitting = (one for one in self.windows(market_date(start)) if one[0] <= start and start + length <= one[1])
        return next(fitting, None)

    def earliest_start(self, not_before: datetime, length: timedelta) -> datetime | None:
        """None if the call fits nowhere before trading in one of its contracts ends."""
        day, last_day = market_date(not_before), market_date(self.last_moment)
        # Sessions repeat, so a call that fits no day of a month fits none.
        while day <= min(last_day, market_date(not_before) + timedelta(days=31)):
            for opens, closes in self.windows(day):
                if (start := max(opens, not_before)) + length <= closes:
                    return start
            day = self.calendar.after(day)
        return None

    @property
    def requirement(self) -> Reason:
        paragraph, text = _WHERE[self.occasion]
        return Reason("outside_window", cite(paragraph), text, field="starts_at")

    def faults(self, start: datetime, length: timedelta) -> Iterator[Reason]:
        if self.window_of(start, length) is None:
            yield self.requirement
            yield self.advice(start, length)

    def advice(self, not_before: datetime, length: timedelta) -> Reason:
        if start := self.earliest_start(not_before, length):
            return Reason("could_run", "", gettext_noop("It could start at %(time)s."), {"time": time_param(start)})
        text = gettext_noop("It fits no later session: trading in the product ends at %(time)s.")
        return Reason("cannot_run", "", text, {"time": time_param(self.last_moment)})
