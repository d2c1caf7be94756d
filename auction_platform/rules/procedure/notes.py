"""Entries that change nothing in an auction: messages, downloads and checkpoints."""

from dataclasses import dataclass

from .events import Event, Json
from .facts import ENDED, LIVE, Facts, Faults, Status, contradiction, wrong_status


@dataclass(frozen=True)
class MessageSent(Event):
    action = "message"
    needs_person = True
    member: str | None  # None: to everyone
    from_member: bool
    text: str


def may_send_message(event: MessageSent, facts: Facts) -> Faults:
    if facts.status not in (Status.ANNOUNCED, *LIVE, Status.FINISHED):
        yield wrong_status(facts)


@dataclass(frozen=True)
class Downloaded(Event):
    action = "downloaded"
    needs_person = True
    document: str
    role: str
    member: str | None


def may_download(event: Downloaded, facts: Facts) -> Faults:
    if (event.role == "trader") != (event.member is not None):
        yield contradiction(facts.general_rule, "a download names a member exactly when a trader made it")


@dataclass(frozen=True)
class CheckpointIssued(Event):
    action = "checkpoint"
    checkpoint: Json


def may_issue_checkpoint(event: CheckpointIssued, facts: Facts) -> Faults:
    stated = event.checkpoint["round"] or 0, event.checkpoint["final"]
    if stated != (facts.round, facts.status in ENDED):
        yield contradiction(facts.general_rule, "the checkpoint misstates the round, or whether the auction has ended")
