"""The deadlines before an auction, and waiving them (§16, §22, §46)."""

from dataclasses import dataclass
from datetime import datetime

from ...procedure import lifecycle
from ...procedure.events import Event
from ...procedure.facts import ENDED, Faults, contradiction, wrong_status
from ..deadlines import Deadline, missed
from .facts import CurFacts


@dataclass(frozen=True)
class DeadlineWaived(Event):
    action = "deadline_waived"
    deadline: str
    rule: str
    fell_at: str
    member: str | None
    reason: str


def may_waive(event: DeadlineWaived, facts: CurFacts) -> Faults:
    """Ours: the operator may waive a deadline, with a reason."""
    rule = Deadline(event.deadline).rule
    if facts.status in ENDED:
        yield wrong_status(facts, rule)
    if facts.practice or event.rule != rule or not event.reason:
        yield contradiction(rule, "a waiver is of a real auction's deadline, and gives its paragraph and a reason")


def deadline_faults(
    facts: CurFacts, deadline: Deadline, done_at: datetime, member: str | None, new_start: datetime | None = None
) -> Faults:
    starts_at = new_start or facts.starts_at
    if facts.practice or starts_at is None:
        return
    waived = {(waiver.deadline, waiver.member) for waiver in facts.in_this_step(DeadlineWaived)}
    late = missed(deadline, done_at, starts_at, facts.calendar())
    if late and (deadline, member) not in waived:
        yield late


def may_announce(event: lifecycle.Announced, facts: CurFacts) -> Faults:
    """§22, §81c: the notice comes two trading days before the auction."""
    yield from lifecycle.may_announce(event, facts)
    yield from deadline_faults(facts, Deadline.NOTICE, facts.now, None)
