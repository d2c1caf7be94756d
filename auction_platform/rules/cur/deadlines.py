"""What must be done by when, before an auction starts. Each deadline is the last instant that counts."""

from datetime import UTC, datetime, time, timedelta
from enum import StrEnum

from ..calendar import CENTRAL_EUROPE, Calendar, market_date
from ..reasons import Reason, gettext_noop
from .terms import cite


class Deadline(StrEnum):
    NOTICE = "notice"
    APPLICATION = "application"
    DECLARATION = "declaration"

    @property
    def rule(self) -> str:
        return cite({Deadline.NOTICE: "22", Deadline.APPLICATION: "16", Deadline.DECLARATION: "46"}[self])

    def falls_at(self, starts_at: datetime, calendar: Calendar) -> datetime:
        if self is Deadline.DECLARATION:
            return starts_at.astimezone(UTC) - timedelta(hours=1)
        day = calendar.before(market_date(starts_at), 2)
        return datetime.combine(day, time(18, 30) if self is Deadline.APPLICATION else time.max, CENTRAL_EUROPE)


_MISSED = {
    Deadline.NOTICE: gettext_noop("The auction had to be announced by %(deadline)s."),
    Deadline.APPLICATION: gettext_noop("A first-time participant had to apply by %(deadline)s."),
    Deadline.DECLARATION: gettext_noop("Quantities had to be declared by %(deadline)s."),
}


def missed(deadline: Deadline, done_at: datetime, starts_at: datetime, calendar: Calendar) -> Reason | None:
    falls_at = deadline.falls_at(starts_at, calendar)
    if done_at <= falls_at:
        return None
    params: dict[str, str | int] = {"deadline": falls_at.astimezone(UTC).isoformat()}
    return Reason(f"{deadline}_late", deadline.rule, _MISSED[deadline], params)
