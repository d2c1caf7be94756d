"""What a guard may know of an auction of any kind, just before an event."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from datetime import datetime
from enum import StrEnum
from typing import ClassVar

from ..calendar import Calendar
from ..reasons import Reason, gettext_noop
from .steps import AnyEvent, Step

# The procedure has editions, so that a stricter rule does not accuse an auction that ran before it.
FIRST_EDITION = 1
EDITION = 2

Faults = Iterator[Reason]


class Status(StrEnum):
    DRAFT = "draft"
    ANNOUNCED = "announced"
    RUNNING = "running"
    SUSPENDED = "suspended"
    FINISHED = "finished"
    CANCELLED = "cancelled"


LIVE = (Status.RUNNING, Status.SUSPENDED)
ENDED = (Status.FINISHED, Status.CANCELLED)


@dataclass(kw_only=True)
class Facts:
    # What a refusal cites where the kinds of auction share a guard.
    general_rule: ClassVar[str] = ""

    now: datetime
    practice: bool
    supervised: bool
    starts_at: datetime | None
    second_operator: bool = False
    actor: str = ""  # a username, or empty for the platform
    step: Step = field(default_factory=Step)
    # The verifier's has no closures, which the journal does not hold. That can only make it allow more.
    calendar: Callable[[], Calendar] = Calendar
    edition: int = FIRST_EDITION
    status: str = Status.DRAFT
    announced_at: datetime | None = None
    postponed_to: datetime | None = None
    round: int = 0
    phase: str = ""
    phase_started_at: datetime | None = None  # or when it was last resumed
    phase_ends_at: datetime | None = None
    periods: list[tuple[datetime, datetime]] = field(default_factory=list)  # in which this round took bids
    suspended_at: datetime | None = None
    trouble_at: datetime | None = None  # when the platform began to fail, before this suspension
    resumes_at: datetime | None = None

    @property
    def due_to_start(self) -> datetime | None:
        return self.postponed_to or self.starts_at

    def in_this_step(self, event_type: type[AnyEvent]) -> list[AnyEvent]:
        return self.step.of(event_type)

    def was_open_at(self, stamp: datetime) -> bool:
        return any(start <= stamp < end for start, end in self.periods)


_WRONG_STATUS: dict[str, str] = {
    Status.DRAFT: gettext_noop("This cannot be done now: the auction's status is “Draft”."),
    Status.ANNOUNCED: gettext_noop("This cannot be done now: the auction's status is “Announced”."),
    Status.RUNNING: gettext_noop("This cannot be done now: the auction's status is “Running”."),
    Status.SUSPENDED: gettext_noop("This cannot be done now: the auction's status is “Suspended”."),
    Status.FINISHED: gettext_noop("This cannot be done now: the auction's status is “Finished”."),
    Status.CANCELLED: gettext_noop("This cannot be done now: the auction's status is “Cancelled”."),
}


def status_reason(status: str, rule: str) -> Reason:
    return Reason("wrong_status", rule, _WRONG_STATUS[status])


def wrong_status(facts: Facts, rule: str = "") -> Reason:
    return status_reason(facts.status, rule or facts.general_rule)


def contradiction(rule: str, text: str) -> Reason:
    """What no person can ask the site for, and only a forged journal has. The verifier speaks English."""
    return Reason("contradiction", rule, text.replace("%", "%%"))
