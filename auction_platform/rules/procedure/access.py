"""Ours: who has access to a real auction is part of its journal. None of these entries changes a result."""

from dataclasses import dataclass

from .approvals import needs_approval
from .events import Event, Json
from .facts import LIVE, Facts, Faults, Status, contradiction, wrong_status

CHANGES_OF_STANDING = ("standing_lost", "standing_restored")


@dataclass(frozen=True)
class AccessChanged(Event):
    """A quotation from the record of changes. It has no actor when a command on the server made the change."""

    action = "access_changed"
    change: str
    about: str
    member: str | None  # None: an operator or a regulator
    detail: str
    record_sequence: int
    record_hash: str
    approved_by: str = ""  # given for a change of standing


def may_change_access(event: AccessChanged, facts: Facts) -> Faults:
    yield from may_note_access(event, facts)
    if facts.second_operator and event.change in CHANGES_OF_STANDING and event.approved_by in ("", facts.actor):
        yield needs_approval(facts)


@dataclass(frozen=True)
class SignedIn(Event):
    action = "signed_in"
    needs_person = True
    member: str


def may_note_access(event: Event, facts: Facts) -> Faults:
    """Also after the end, for a change that came while the auction was busy ending."""
    if facts.status == Status.DRAFT:
        yield wrong_status(facts)
    if facts.practice:
        yield contradiction(facts.general_rule, "a practice auction keeps no account of access")


@dataclass(frozen=True)
class AccessConfirmed(Event):
    """A member's word, when it applies, that these users are its own."""

    action = "access_confirmed"
    needs_person = True
    member: str
    users: list[Json]


def may_confirm_access(event: AccessConfirmed, facts: Facts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts)


@dataclass(frozen=True)
class AccessListed(Event):
    """Everyone who has access when the auction starts, and the end of the record of changes at that time."""

    action = "access_listed"
    users: list[Json]
    record_sequence: int
    record_hash: str


def may_list_access(event: AccessListed, facts: Facts) -> Faults:
    if facts.status not in LIVE:
        yield wrong_status(facts)
