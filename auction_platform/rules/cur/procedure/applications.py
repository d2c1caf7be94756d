"""Who takes part, and on which account (§16-17)."""

from dataclasses import dataclass
from datetime import datetime

from ...procedure.events import Event
from ...procedure.facts import Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..deadlines import Deadline
from ..terms import cite
from .facts import CurFacts, Decision
from .waivers import deadline_faults

RULE = cite("16-17")


def already_decided(rule: str) -> Reason:
    return Reason("already_decided", rule, gettext_noop("This is already decided."))


def receipt_faults(received_at: datetime, facts: CurFacts, rule: str) -> Faults:
    if received_at > facts.now:
        yield Reason("not_yet_received", rule, gettext_noop("This time has not come yet."), field="received_at")


@dataclass(frozen=True)
class Applied(Event):
    action = "applied"
    needs_person = True
    member: str
    account: str
    received_at: datetime
    first_time_deadline: datetime | None = None  # for a member whom §16 binds


def may_apply(event: Applied, facts: CurFacts) -> Faults:
    """§16. Reading: a member who has taken part before need only be in time for its quantities."""
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
        return
    if facts.application(event.member) == Decision.ACCEPTED:
        yield Reason("already_applied", RULE, gettext_noop("%(member)s has already applied."), {"member": event.member})
    yield from receipt_faults(event.received_at, facts, RULE)
    deadline = Deadline.APPLICATION if event.first_time_deadline else Deadline.DECLARATION
    yield from deadline_faults(facts, deadline, event.received_at, event.member)


@dataclass(frozen=True)
class ApplicationAccepted(Event):
    action = "application_accepted"
    needs_person = True
    member: str


def may_accept_application(event: ApplicationAccepted, facts: CurFacts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
    elif facts.application(event.member) != Decision.PENDING:
        yield already_decided(RULE)


@dataclass(frozen=True)
class ApplicationRefused(Event):
    """It also takes out a member who was admitted, and drops its quantities."""

    action = "application_refused"
    needs_person = True
    member: str
    reason: str


def may_refuse_application(event: ApplicationRefused, facts: CurFacts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
    elif facts.application(event.member) not in (Decision.PENDING, Decision.ACCEPTED):
        yield already_decided(RULE)


@dataclass(frozen=True)
class AccountNamed(Event):
    action = "account_named"
    needs_person = True
    member: str
    account: str


def may_name_account(event: AccountNamed, facts: CurFacts) -> Faults:
    """§17."""
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, RULE)
    elif facts.application(event.member) != Decision.ACCEPTED:
        yield contradiction(RULE, f"{event.member} does not take part")
