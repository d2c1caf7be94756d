"""The one way to write: lock the auction, change it, journal it, and tell the others after the commit."""

import logging
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from copy import deepcopy
from dataclasses import dataclass, field
from functools import partial
from typing import Any, Generic, TypeVar, cast

from django.db import transaction
from django.dispatch import Signal
from django.utils import timezone

from ..journal.encoding import time_text
from ..journal.keys import signing_key
from ..journal.signatures import signed
from ..journal.writer import JournalWriter
from ..market.models import User
from ..rules.procedure.events import Event
from ..rules.procedure.facts import EDITION, Facts
from ..rules.procedure.guards import COMMON_GUARDS, Guards, faults_of
from ..rules.procedure.lifecycle import RulesAdopted
from ..rules.procedure.notes import CheckpointIssued
from ..rules.procedure.steps import Step
from .clock import site_clock
from .facts import common_facts
from .models import LIVE, Auction, Status
from .refusals import refuse_if_any

logger = logging.getLogger(__name__)
AnyAuction = TypeVar("AnyAuction", bound=Auction)

# Sent after the commit with auction_id, revision, due_at (if it moved), members (None when it concerns all),
# late_by (for a timer's step) and head (the sequence number and the hash of the journal's last entry).
auction_changed = Signal()


@dataclass(frozen=True)
class Procedure(Generic[AnyAuction]):
    """A kind's guards, and how its rows give them their facts."""

    guards: Guards
    facts: Callable[[AnyAuction], Facts]
    # A refusal's code is that of its first reason, except where the API gives it another.
    refusal_codes: Mapping[str, str] = field(default_factory=dict)


# By table. A row that was not read as its own kind can take only the events that every kind has.
PROCEDURES: dict[type[Auction], Procedure] = {Auction: Procedure(COMMON_GUARDS, common_facts)}
# Set by `grave` while it rehearses an action, or carries out one that is approved.
BEFORE_ENACTING: ContextVar[Callable[["Change", Event, Facts], None] | None] = ContextVar("enacting", default=None)


class Change(Generic[AnyAuction]):
    def __init__(self, auction: AnyAuction, actor: User | None) -> None:
        self.auction = auction
        self.actor = actor
        self.now = timezone.now()
        self.only_members: set[int] | None = None
        self._enacted = Step()
        self._journal = JournalWriter(auction.pk, auction.practice)
        self._before = deepcopy(self._fields())

    def enact(self, event: Event, facts: Facts | None = None, *, username: str | None = None) -> None:
        """Ask the event's guard, and journal it or raise Refused. Change the rows afterwards, as the event says.

        facts may be given where they have been read already. username is for an entry in another's name.
        """
        self._adopt_rules()
        procedure = PROCEDURES[type(self.auction)]
        facts = facts or procedure.facts(self.auction)
        facts.now, facts.step = self.now, self._enacted
        facts.actor = self._username if username is None else username
        if before_enacting := BEFORE_ENACTING.get():
            before_enacting(self, event, facts)
        if faults := faults_of(event, facts, procedure.guards):
            code = faults[0].code
            refuse_if_any(procedure.refusal_codes.get(code, code), faults)
        self.record_as(facts.actor, event.action, **event.as_content())
        self._enacted.append(event)

    def _adopt_rules(self) -> None:
        auction = self.auction
        if auction.edition < EDITION and auction.status in (Status.ANNOUNCED, *LIVE):
            facts = common_facts(auction)
            facts.edition, auction.edition = auction.edition, EDITION
            self.enact(RulesAdopted(EDITION, auction.trouble_at), facts, username="")

    @property
    def _username(self) -> str:
        return self.actor.username if self.actor else ""

    def record(self, action: str, /, **content: Any) -> None:
        """An entry that no guard is asked about, for a program's own actions. The verifier passes over it."""
        self.record_as(self._username, action, **content)

    def record_as(self, username: str, action: str, /, **content: Any) -> None:
        self._journal.append(self.now, action, username, content)

    def read_clock(self) -> None:
        """After slow work, so that what follows gets its whole time."""
        self.now = timezone.now()

    def wake(self) -> None:
        """Have a timer look again at an auction that may have waited for this."""
        if self.auction.status == Status.SUSPENDED:
            self.auction.due_at = self.auction.resumes_at
        else:
            self.auction.due_at = max(self.now, self.auction.phase_ends_at or self.now)

    def issue_checkpoint(self, *, final: bool) -> None:
        """Sign the journal's head. It has no sequence number, which would count the rivals' bids."""
        self._adopt_rules()  # first, since its entry would move the head
        auction = self.auction
        fields = {"auction": str(auction.pk), "practice": auction.practice, "round": auction.round, "final": final}
        auction.checkpoint = signed(
            signing_key(), "checkpoint", {**fields, "head": self._journal.head()[1], "at": time_text(self.now)}
        )
        self.enact(CheckpointIssued(auction.checkpoint))

    def save(self) -> None:
        auction = self.auction
        changed = [name for name, value in self._fields().items() if value != self._before[name]]
        if not self._journal.unsaved:
            if changed:
                raise RuntimeError(f"An action changed {changed} without a journal entry.")
            return
        actions = sorted({entry.action for entry in self._journal.unsaved})
        head = self._journal.head()
        self._journal.save()
        if not changed and self.only_members == set():
            return  # on record, and in nobody's view: a download must not outdate an open form
        auction.revision += 1
        auction.save(update_fields=[*changed, "revision"])
        transaction.on_commit(partial(self._tell, actions, auction.revision, head, timer_moved="due_at" in changed))

    def _tell(self, actions: list[str], revision: int, head: tuple[int, str], *, timer_moved: bool) -> None:
        auction, was_due = self.auction, self._before["due_at"]
        logger.info("An auction changed.", extra={"auction": auction.pk, "actions": actions})
        by_a_timer = timer_moved and was_due and self.actor is None and self._before["waiting_for"] != "readiness"
        auction_changed.send_robust(
            Auction,
            auction_id=auction.pk,
            revision=revision,
            head=head,
            due_at=auction.due_at if timer_moved else None,
            members=self.only_members,
            late_by=timezone.now() - was_due if by_a_timer and was_due <= self.now else None,
        )

    def _fields(self) -> dict[str, Any]:
        return {column.attname: getattr(self.auction, column.attname) for column in self.auction._meta.concrete_fields}


def lock(auction: AnyAuction) -> AnyAuction:
    """The auction as it now stands. On SQLite the transaction itself is the lock."""
    return cast(AnyAuction, type(auction)._default_manager.select_for_update().get(pk=auction.pk))


@contextmanager
def changing(auction: AnyAuction, actor: User | None) -> Iterator[Change[AnyAuction]]:
    with transaction.atomic():
        change = Change(lock(auction), actor)
        site_clock.require_agreement()
        yield change
        change.save()
