"""Who takes part, and on which account (§1, §29)."""

from dataclasses import dataclass

from ...procedure.events import Event, Json
from ...procedure.facts import ENDED, FIRST_EDITION, Faults, wrong_status
from ..orders import cite
from ..validation import CALL_HAS_ENDED
from .facts import CallFacts


@dataclass(frozen=True)
class Admitted(Event):
    """A member's last one holds."""

    action = "admitted"
    participants: list[Json]


def account_change_faults(facts: CallFacts) -> Faults:
    """Ours: a member chooses its account before it can know the result."""
    has_ended = facts.end_by(facts.now) is not None
    if facts.edition == FIRST_EDITION:
        has_ended = facts.call_ended_at is not None
    if has_ended:
        yield CALL_HAS_ENDED


def may_admit(event: Admitted, facts: CallFacts) -> Faults:
    """§1. A member's first order may be stored after the call's end, and then gives it its first account."""
    if facts.status in ENDED:
        yield wrong_status(facts, cite("1"))
        return
    faults = list(account_change_faults(facts))
    if faults and any(facts.account_of(participant["member"]) for participant in event.participants):
        yield from faults
