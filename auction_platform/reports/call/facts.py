"""What a call auction's journal tells the guards in `rules`, as far as it has been read."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime, time, timedelta
from typing import Self

from ...rules.calendar import Calendar, Hours, market_date
from ...rules.call.clearing import Method, Pricing
from ...rules.call.ending import LAST_STRETCH
from ...rules.call.orders import Instruction, Order, book_of
from ...rules.call.procedure.facts import CallFacts, DrawFacts
from ...rules.call.timing import Occasion, Timing
from ...rules.call.validation import Limits
from ...rules.contracts import parse_contract
from ...rules.procedure.facts import Status
from ..record import Record
from .orders import optional_price


@dataclass(kw_only=True)
class JournalFacts(CallFacts):
    # These two are read ahead, to judge earlier entries by. Each is checked when its own entry comes.
    revealed_ends: dict[str, str]  # by commitment
    knows_hours: bool = False

    known_draws: list[DrawFacts] = field(default_factory=list)
    accounts: dict[str, str] = field(default_factory=dict)
    accepted: list[Instruction] = field(default_factory=list)
    accepted_by: dict[str, list[Instruction]] = field(default_factory=lambda: defaultdict(list))
    fixed_count: int = 0

    @classmethod
    def of(cls, record: Record) -> Self:
        """Before the first entry. The terms are those that were announced, or last drafted."""
        terms = record.terms
        low, high = optional_price(terms["min_price"]), optional_price(terms["max_price"])
        facts = cls(
            now=datetime.min.replace(tzinfo=UTC),
            practice=record.practice,
            supervised=terms["supervised"],
            starts_at=terms["starts_at"] and datetime.fromisoformat(terms["starts_at"]),
            auction_id=record.auction,
            occasion=Occasion(terms["occasion"]),
            contracts=[parse_contract(code) for code in terms["contracts"]],
            length=timedelta(seconds=terms["call_seconds"]),
            limits=Limits(low, high, terms["min_quantity"], terms["max_quantity"]),
            block=terms["block"],
            pricing=Pricing(Method(terms["method"]), None, optional_price(terms["reference_price"])),
            revealed_ends={entry.content["commitment"]: entry.content["end"] for entry in record.of("end_revealed")},
        )
        start = next(record.of("started"), None)
        if start and start.content.get("hours"):
            day = market_date(datetime.fromisoformat(start.at))
            calendar = Calendar(changed_hours={day: Hours(*map(time.fromisoformat, start.content["hours"]))})
            facts.calendar, facts.knows_hours = lambda: calendar, True
        return facts

    def timing(self) -> Timing | None:
        """The journal has the hours that held when the call opened. They may have been others at its announcement."""
        if not self.knows_hours or self.status == Status.DRAFT:
            return None
        return super().timing()

    def _draw_in_force(self) -> DrawFacts | None:
        return next((draw for draw in self.known_draws if draw.in_force), None)

    def drawn_end_by(self, moment: datetime) -> datetime | None:
        draw = self._draw_in_force()
        if draw is None or draw.commitment not in self.revealed_ends:
            return None
        end = datetime.fromisoformat(self.revealed_ends[draw.commitment])
        if end > moment:
            return None
        return end

    def may_have_ended_unseen(self, moment: datetime) -> bool:
        draw = self._draw_in_force()
        if draw is None or draw.commitment in self.revealed_ends:
            return False
        return moment >= draw.latest_end - LAST_STRETCH

    def draws(self) -> Sequence[DrawFacts]:
        return self.known_draws

    def set_draws_aside(self) -> None:
        for draw in self.known_draws:
            draw.in_force = False

    def is_only_waiting_for_its_timer(self) -> bool:
        return False  # the market's prices and the members' standing are not in the journal

    def account_of(self, member: str) -> str | None:
        return self.accounts.get(member)

    def accepted_from(self, member: str) -> Sequence[Instruction]:
        return self.accepted_by[member]

    def fixed_orders(self) -> int:
        return self.fixed_count

    def book(self) -> Sequence[Order]:
        return list(book_of(self.accepted).values())
