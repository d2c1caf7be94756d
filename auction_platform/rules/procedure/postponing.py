"""A new start for an auction of any kind that has missed its time."""

from dataclasses import dataclass
from datetime import datetime

from ..calendar import market_date
from ..reasons import Reason, gettext_noop
from .events import Event
from .facts import Facts, Faults, Status, wrong_status
from .interruptions import LEAST_NOTICE


@dataclass(frozen=True)
class StartPostponed(Event):
    action = "start_postponed"
    needs_person = True
    starts_at: datetime
    reason: str


def postponing_faults(event: StartPostponed, facts: Facts, rule: str) -> Faults:
    """Ours: an auction that has missed its time starts later that day, with five minutes' notice."""
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, rule)
    elif facts.starts_at is None or facts.now < facts.starts_at:
        yield Reason("start_not_missed", rule, gettext_noop("The announced start has not come yet."))
    elif event.starts_at < facts.now + LEAST_NOTICE:
        text = gettext_noop("Members must be told at least five minutes before the start.")
        yield Reason("notice_too_short", rule, text, field="at")
    elif market_date(event.starts_at) != market_date(facts.starts_at):
        yield Reason("another_day", rule, gettext_noop("The auction can only start on the day announced."), field="at")
