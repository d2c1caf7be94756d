"""Ours: under the term `second_operator`, a grave action needs a second person's approval, in the same step."""

from dataclasses import dataclass
from datetime import datetime

from ..reasons import Reason, gettext_noop
from .events import Event, Json
from .facts import ENDED, LIVE, Facts, Faults, Status, contradiction, wrong_status

OPEN = (Status.ANNOUNCED, *LIVE)
# Each grave action, and the statuses in which it is grave. Suspending and extending never wait.
GRAVE: dict[str, tuple[str, ...]] = {
    "declaration_accepted": LIVE,  # a correction, which the next entry explains
    "declaration_corrected": LIVE,
    "complaint_upheld": LIVE,
    "reopened": LIVE,
    "backup_code_used": LIVE,
    "notice_amended": OPEN,
    "lot_cancelled": OPEN,
    "cancelled": OPEN,
    "deadline_waived": (Status.DRAFT, *OPEN),
}


def is_grave(event: Event, facts: Facts) -> bool:
    return facts.second_operator and facts.status in GRAVE.get(event.action, ())


def deed_of(event: Event) -> Json:
    """What is approved: the entry without its times, which depend on when the approval comes."""
    content = event.as_content()
    timeless = {name: value for name, value in content.items() if not isinstance(getattr(event, name), datetime)}
    return {"action": event.action, **timeless}


@dataclass(frozen=True)
class ApprovalAsked(Event):
    action = "approval_asked"
    needs_person = True
    request: str
    deeds: list[Json]


@dataclass(frozen=True)
class ApprovalDeclined(Event):
    action = "approval_declined"
    needs_person = True
    request: str


@dataclass(frozen=True)
class Approved(Event):
    """Its actor is the approver. The deeds follow it, in the asker's name."""

    action = "approved"
    needs_person = True
    request: str
    asked_by: str
    deeds: list[Json]


def may_handle_request(event: Event, facts: Facts) -> Faults:
    if facts.status in ENDED:
        yield wrong_status(facts)
    if not facts.second_operator and facts.status != Status.DRAFT:  # a draft may have had the term, and lost it
        yield contradiction(facts.general_rule, "the terms ask for no second operator")


def may_approve(event: Approved, facts: Facts) -> Faults:
    yield from may_handle_request(event, facts)
    if event.asked_by == facts.actor:
        yield contradiction(facts.general_rule, "nobody approves their own request")


def approval_faults(event: Event, facts: Facts) -> Faults:
    if not is_grave(event, facts):
        return
    deed = deed_of(event)
    approvals = [approved for approved in facts.in_this_step(Approved) if approved.asked_by == facts.actor]
    times_approved = sum(approved.deeds.count(deed) for approved in approvals)
    times_done = sum(deed_of(earlier) == deed for earlier in facts.in_this_step(type(event)))
    if times_done >= times_approved:
        yield needs_approval(facts)


def needs_approval(facts: Facts) -> Reason:
    text = gettext_noop("Under this auction's terms, a second person must approve this first.")
    return Reason("needs_approval", facts.general_rule, text)
