"""The one way to write: lock the auction, change it, journal it, and tell the others after the commit."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from copy import deepcopy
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
from .clock import site_clock
from .models import Auction

logger = logging.getLogger(__name__)
AnyAuction = TypeVar("AnyAuction", bound=Auction)

# Sent after the commit with auction_id, revision, due_at (if it moved), members (None when it concerns all),
# late_by (for a timer's step) and head (the sequence number and the hash of the journal's last entry).
auction_changed = Signal()


class Change(Generic[AnyAuction]):
    def __init__(self, auction: AnyAuction, actor: User | None) -> None:
        self.auction = auction
        self.actor = actor
        self.now = timezone.now()
        self.only_members: set[int] | None = None
        self._journal = JournalWriter(auction.pk, auction.practice)
        self._before = deepcopy(self._fields())

    def record(self, action: str, /, **content: Any) -> None:
        self.record_as(self.actor.username if self.actor else "", action, **content)

    def record_as(self, username: str, action: str, /, **content: Any) -> None:
        self._journal.append(self.now, action, username, content)

    def read_clock(self) -> None:
        """After slow work, so that what follows gets its whole time."""
        self.now = timezone.now()

    def wake(self) -> None:
        """Have a timer look again at an auction that may have waited for this."""
        self.auction.due_at = max(self.now, self.auction.phase_ends_at or self.now)

    def issue_checkpoint(self, *, final: bool) -> None:
        """Sign the journal's head. It has no sequence number, which would count the rivals' bids."""
        auction = self.auction
        fields = {"auction": str(auction.pk), "practice": auction.practice, "round": auction.round, "final": final}
        auction.checkpoint = signed(
            signing_key(), "checkpoint", {**fields, "head": self._journal.head()[1], "at": time_text(self.now)}
        )
        self.record("checkpoint", checkpoint=auction.checkpoint)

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
        return {field.attname: getattr(self.auction, field.attname) for field in self.auction._meta.concrete_fields}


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
