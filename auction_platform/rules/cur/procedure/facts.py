"""What a guard may know of a CUR auction. The site answers from its rows, and the verifier from the journal."""

from abc import ABC, abstractmethod
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from decimal import Decimal
from enum import StrEnum

from ...procedure.facts import Facts
from ..bids import Bid
from ..groups import GroupLimit
from ..rounds import RoundResult
from ..terms import LotTerms, Model, RoundTerms, cite


class LotState(StrEnum):
    OPEN = "open"
    CLEARED = "cleared"
    NO_TRADE = "no_trade"
    CANCELLED = "cancelled"


class Decision(StrEnum):
    PENDING = "pending"
    ACCEPTED = "accepted"
    REFUSED = "refused"


class ComplaintState(StrEnum):
    OPEN = "open"
    UPHELD = "upheld"
    DISMISSED = "dismissed"


@dataclass(kw_only=True)
class LotFacts:
    contract: str
    reserve_price: Decimal
    closing_prices: list[Decimal]  # announced or entered, by round
    seller_limit: int | None
    buyer_limit: int | None
    notice_demand: int = 0  # the CUR's, steps included
    state: str = LotState.OPEN
    final: bool = False
    round: RoundTerms | None = None  # None unless the lot runs in the current round
    is_processed: bool = False  # in the current round

    @property
    def is_open(self) -> bool:
        return self.state == LotState.OPEN

    @property
    def is_undecided(self) -> bool:
        return not self.final and self.state != LotState.CANCELLED

    @property
    def is_provisional(self) -> bool:
        return self.is_undecided and not self.is_open


@dataclass(frozen=True, slots=True)
class Quantity:
    """A member's quantity in a lot, accepted or waiting to be."""

    member: str
    side: str
    quantity: int
    price: Decimal
    received_at: datetime
    entered_at: datetime | None  # None while it waits


@dataclass(slots=True)
class ComplaintFacts:
    state: str
    filed_at: datetime
    replaces_later: bool
    by_the_member: bool  # or entered by the operator
    decided_at: datetime | None = None


@dataclass(slots=True)
class SentBid:
    """A bid that was stored in the current round, accepted or not."""

    id: str
    member: str
    contract: str
    round: int  # as the bid names it
    arrived_at: datetime
    in_time: bool
    accepted: bool
    content: Bid | None  # None while a dossier withholds it
    total: int
    complaint: ComplaintFacts | None = None
    decided_at: datetime | None = None  # None means when it arrived

    def has_complaint(self, state: ComplaintState) -> bool:
        return self.complaint is not None and self.complaint.state == state


@dataclass(kw_only=True)
class CurFacts(Facts, ABC):
    general_rule = cite("21-22")

    model: Model
    blind: bool
    regulator_validates: bool
    backup_bids: bool
    groups: list[GroupLimit]
    admits_suppliers: bool
    conditions: str
    announced_start: datetime | None  # the last start that a notice gave, which a hold leaves standing
    notice_number: int = 1
    phase_seconds: Mapping[str, int]
    band_bounds: list[int]
    unsealed_round: int = 0
    confirmed: bool = False  # this phase, by the operator
    validated: bool = False  # this phase, by the regulator
    results: dict[tuple[int, str], RoundResult] = field(default_factory=dict)  # computed once for a round and lot

    def length_of(self, phase: str) -> timedelta:
        return timedelta(seconds=self.phase_seconds[phase])

    def open_lots(self) -> list[LotFacts]:
        return [lot for lot in self.lots().values() if lot.is_open]

    def running(self, contract: str) -> RoundTerms | None:
        """The lot's prices, if it is being auctioned in the current round."""
        lot = self.lots().get(contract)
        if lot is None or lot.state == LotState.CANCELLED:
            return None
        return lot.round

    @abstractmethod
    def lots(self) -> Mapping[str, LotFacts]:
        """By contract, in the order of the call notice."""

    @abstractmethod
    def application(self, member: str) -> str | None:
        """What has been decided on the member's application, if it has one."""

    @abstractmethod
    def quantities(self, contract: str, member: str | None = None) -> list[Quantity]:
        """In the order in which they were declared."""

    @abstractmethod
    def corrected_since(self, moment: datetime) -> list[tuple[str, str]]:
        """The contracts and members whose quantity was entered at this time or later."""

    @abstractmethod
    def own_limit(self, contract: str, member: str) -> int | None: ...

    @abstractmethod
    def lot_terms(self, contract: str) -> LotTerms: ...

    @abstractmethod
    def held(self, contract: str, member: str) -> int | None:
        """The opening quantity in the current round. None for a member who does not sell in the lot."""

    @abstractmethod
    def holdings(self, contract: str) -> dict[str, int]:
        """Every opening quantity above 0, in the last round's order of priority."""

    @abstractmethod
    def bids(self, member: str | None = None) -> Iterable[SentBid]:
        """The current round's, by arrival and then as they were stored."""

    @abstractmethod
    def backup_codes(self, member: str) -> Collection[str]:
        """The hashes of its unused codes."""

    @abstractmethod
    def has_open_complaint(self) -> bool: ...
