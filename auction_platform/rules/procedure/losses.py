"""What the journal says of its own losses, after the database has gone back to an earlier state."""

from dataclasses import dataclass
from datetime import datetime

from .events import Event
from .facts import Facts, Faults, Status, contradiction, wrong_status


@dataclass(frozen=True)
class DatabaseWentBack(Event):
    action = "database_went_back"


def may_note_going_back(event: DatabaseWentBack, facts: Facts) -> Faults:
    if facts.status == Status.DRAFT:
        yield wrong_status(facts)
    if facts.actor:
        yield contradiction(facts.general_rule, "only the platform notes that its database went back")


@dataclass(frozen=True)
class ReceiptMissing(Event):
    """A member has handed in a receipt that the site signed and the journal lacks. It is no bid.

    Its prices and its signature stay with the member, since the round may be sealed. The digest covers both.
    """

    action = "receipt_missing"
    needs_person = True
    id: str
    member: str
    arrived_at: datetime
    status: str
    digest: str


def may_note_missing_receipt(event: ReceiptMissing, facts: Facts) -> Faults:
    if facts.status == Status.DRAFT:
        yield wrong_status(facts)
    if event.arrived_at > facts.now:
        yield contradiction(facts.general_rule, "a receipt is handed in before its bid arrived")
