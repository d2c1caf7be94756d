"""What a guard may know of a call auction, just before an event."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from ...contracts import Contract
from ...procedure.events import Json
from ...procedure.facts import Facts, Status
from ..clearing import Pricing
from ..orders import Instruction, Order, cite
from ..timing import Occasion, Timing
from ..validation import Limits

CALL, VALIDATION = "call", "validation"  # the phases


@dataclass
class DrawFacts:
    """All that is public of a drawn end."""

    commitment: str
    latest_end: datetime
    in_force: bool = True
    revealed: bool = False


@dataclass(kw_only=True)
class CallFacts(Facts, ABC):
    general_rule = cite("3-6")

    auction_id: str
    occasion: Occasion
    contracts: Sequence[Contract]
    length: timedelta
    limits: Limits
    block: Json | None
    pricing: Pricing  # until the call opens, its reference price is the operator's own
    call_ended_at: datetime | None = None  # once that is on record
    result: Json | None = None

    @property
    def ends_at_random(self) -> bool:
        return self.occasion is not Occasion.VOLUME  # §5

    @property
    def is_calling(self) -> bool:
        """As far as is on record: the drawn end may have passed."""
        return self.status == Status.RUNNING and self.phase == CALL and self.call_ended_at is None

    def end_by(self, moment: datetime) -> datetime | None:
        """The call's end, if it is no later than this moment. It counts whether or not a timer has noticed it."""
        if self.ends_at_random:
            end = self.call_ended_at or self.drawn_end_by(moment)
        elif self.is_calling:
            end = self.phase_ends_at
        else:
            end = self.call_ended_at
        if end is None or end > moment:
            return None
        return end

    def timing(self) -> Timing | None:
        """None where the session does not bind the call, or its hours are not known."""
        if self.practice:
            return None
        return Timing(self.occasion, self.contracts, self.calendar())

    def may_have_ended_unseen(self, moment: datetime) -> bool:
        """Only a dossier that was taken during the call leaves this open."""
        return False

    @abstractmethod
    def drawn_end_by(self, moment: datetime) -> datetime | None:
        """The drawn end that is in force, if it is no later than this moment."""

    @abstractmethod
    def draws(self) -> Sequence[DrawFacts]: ...

    @abstractmethod
    def is_only_waiting_for_its_timer(self) -> bool:
        """Whether nothing is known to keep the call from opening now."""

    @abstractmethod
    def account_of(self, member: str) -> str | None: ...

    @abstractmethod
    def accepted_from(self, member: str) -> Sequence[Instruction]: ...

    @abstractmethod
    def fixed_orders(self) -> int:
        """How many orders the operator has entered (§2d, §23)."""

    @abstractmethod
    def book(self) -> Sequence[Order]:
        """In time priority."""
