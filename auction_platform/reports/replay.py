"""Following a journal of any kind: each entry is put to the guard that the site asked, and then changes the facts."""

from abc import ABC, abstractmethod
from collections import Counter
from collections.abc import Iterator
from datetime import datetime
from typing import ClassVar, Generic, TypeVar

from ..rules.procedure import interruptions, lifecycle, notes, postponing
from ..rules.procedure.events import Event
from ..rules.procedure.facts import Facts, Status
from ..rules.procedure.guards import Guards, faults_of
from ..rules.procedure.steps import Step
from ..rules.reasons import Reason
from .departures import Departure, common_departures
from .record import Entry, NotSound, require
from .trade_checks import Fill

KindFacts = TypeVar("KindFacts", bound=Facts)


class Replay(ABC, Generic[KindFacts]):
    guards: ClassVar[Guards]

    def __init__(self, facts: KindFacts) -> None:
        self.facts = facts
        self.departures: list[Departure] = []
        self.unknown_actions: Counter[str] = Counter()
        # The action that completes the step under way, if the site journals the two together.
        self.owed: type[Event] | None = None
        self._event_types = {event_type.action: event_type for event_type in self.guards}

    def read(self, entry: Entry) -> None:
        """Raises NotSound if the site should have refused the entry."""
        event = self._event_of(entry)
        if event is None:
            return
        if self.owed and not isinstance(event, self.owed):
            raise NotSound(f"the entry before it must be followed by {self.owed.action}")
        if faults := faults_of(event, self.facts, self.guards):
            raise NotSound(" ".join(_cited(fault) for fault in faults))
        self._take(event, entry)

    def follow(self, entry: Entry) -> None:
        """Without the guards, for a report of the site's own journal."""
        if event := self._event_of(entry):
            self._take(event, entry)

    def _event_of(self, entry: Entry) -> Event | None:
        now = datetime.fromisoformat(entry.at)
        if now != self.facts.now and not self.step_goes_on():
            self.facts.step = Step()
        self.facts.now, self.facts.actor = now, entry.actor
        if entry.action not in self._event_types:
            self.unknown_actions[entry.action] += 1
            return None
        if "receipt" in entry.content:
            require(entry.withheld or "content" in entry.content["receipt"], "the receipt has no content")
        return self._event_types[entry.action].from_content(entry.content)

    def _take(self, event: Event, entry: Entry) -> None:
        for what in (*common_departures(event, self.facts), *self.departures_of(event)):
            given = getattr(event, "reason", "")
            self.departures.append(Departure(entry.sequence, entry.at, entry.actor, entry.action, what, given))
        self.owed = None
        self._apply_common(event)
        self.apply(event)
        self.facts.step.append(event)

    def _apply_common(self, event: Event) -> None:
        facts = self.facts
        match event:
            case lifecycle.Announced():
                facts.status, facts.announced_at, facts.edition = Status.ANNOUNCED, facts.now, event.rules
            case lifecycle.RulesAdopted():
                facts.edition = event.rules
                if facts.status == Status.SUSPENDED:
                    facts.trouble_at = event.trouble_at
            case lifecycle.StartPressed():
                facts.starts_at = facts.now
            case postponing.StartPostponed():
                facts.postponed_to = event.starts_at
            case lifecycle.Ended():
                facts.status, facts.phase_ends_at = event.status, None
                facts.suspended_at = facts.resumes_at = None
                self.shut_period()
                self.owed = notes.CheckpointIssued
            case interruptions.Suspended():
                facts.status, facts.suspended_at, facts.trouble_at = Status.SUSPENDED, facts.now, event.trouble_at
                self.shut_period()
            case interruptions.ResumeAnnounced():
                facts.resumes_at = event.resumes_at
            case interruptions.ResumeLapsed():
                facts.resumes_at = None
            case interruptions.Resumed():
                facts.status = Status.RUNNING
                facts.suspended_at = facts.trouble_at = facts.resumes_at = None
                if event.ends_at and event.ends_at > facts.now:
                    self.run_until(event.ends_at)
                facts.phase_ends_at = event.ends_at
            case interruptions.Extended():
                facts.phase_ends_at = event.ends_at
                if self.takes_bids():
                    facts.periods[-1] = facts.periods[-1][0], event.ends_at

    def run_until(self, ends_at: datetime) -> None:
        """The current phase's clock starts now."""
        facts = self.facts
        facts.phase_started_at, facts.phase_ends_at = facts.now, ends_at
        if self.takes_bids():
            facts.periods.append((facts.now, ends_at))

    def shut_period(self) -> None:
        if self.takes_bids() and self.facts.periods:
            start, end = self.facts.periods[-1]
            self.facts.periods[-1] = start, min(end, self.facts.now)

    def step_goes_on(self) -> bool:
        """Whether the next entry is of the same step, although the site has read its clock again."""
        return False

    @abstractmethod
    def takes_bids(self) -> bool:
        """Whether the current phase is the one in which bids are taken."""

    @abstractmethod
    def apply(self, event: Event) -> None:
        """Change the facts as the site changed its rows."""

    @abstractmethod
    def departures_of(self, event: Event) -> Iterator[Reason]:
        """What is allowed in the event and is not the usual procedure. The facts are those before it."""

    @abstractmethod
    def fills(self) -> list[Fill]:
        """The trades that the firm results call for by now."""

    @abstractmethod
    def results(self) -> list[str]:
        """Where each lot stands by now, in a few words."""

    @abstractmethod
    def checked(self) -> list[str]:
        """What was checked, in sentences."""


def _cited(fault: Reason) -> str:
    return f"{fault.message} ({fault.rule})" if fault.rule else fault.message
