"""What a call auction's rows tell the guards in `rules`. Rows are read when first asked for."""

from collections import defaultdict
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from functools import cached_property

from ..auctions.facts import common_facts
from ..market.models import Member
from ..rules.call.orders import Instruction, Order, book_of
from ..rules.call.procedure.facts import CallFacts, DrawFacts
from ..rules.call.timing import Occasion
from ..rules.contracts import parse_contract
from .actions.draws import passed_end
from .models import CallAuction
from .readiness import opening_blockers


@dataclass(kw_only=True)
class RowFacts(CallFacts):
    auction: CallAuction
    latest_stamp: datetime | None = None  # of the instructions that are being judged
    accepted_by: dict[str, list[Instruction]] = field(default_factory=lambda: defaultdict(list))

    def read_instructions(self, members: Collection[Member]) -> None:
        """Before any of theirs is judged."""
        for instruction in self.auction.instructions.filter(member__in=members).accepted():
            self.accepted_by[instruction.member].append(instruction)

    @cached_property
    def _passed_end(self) -> datetime | None:
        return passed_end(self.auction, max(self.now, self.latest_stamp or self.now))

    def drawn_end_by(self, moment: datetime) -> datetime | None:
        if self._passed_end is None or self._passed_end > moment:
            return None
        return self._passed_end

    def draws(self) -> Sequence[DrawFacts]:
        rows = self.auction.draws.values_list("commitment", "latest_end", "in_force", "revealed")
        return [DrawFacts(*row) for row in rows]

    def is_only_waiting_for_its_timer(self) -> bool:
        is_due = self.due_to_start is not None and self.due_to_start <= self.now
        return is_due and not any(opening_blockers(self.auction, self))

    def account_of(self, member: str) -> str | None:
        return self.auction.participants.filter(member__code=member).values_list("account__code", flat=True).first()

    def accepted_from(self, member: str) -> Sequence[Instruction]:
        return self.accepted_by[member]

    def fixed_orders(self) -> int:
        return self.auction.instructions.filter(fixed=True).count()

    @cached_property
    def _book(self) -> list[Order]:
        return list(book_of(self.auction.instructions.accepted()).values())

    def book(self) -> Sequence[Order]:
        return self._book


def facts_of(auction: CallAuction) -> RowFacts:
    """A snapshot: it does not follow later changes to the auction's own row."""
    return RowFacts(
        **vars(common_facts(auction)),
        auction=auction,
        auction_id=str(auction.pk),
        occasion=Occasion(auction.occasion),
        contracts=[parse_contract(code) for code in auction.contracts],
        length=auction.length,
        limits=auction.limits,
        block=auction.block,
        pricing=auction.pricing,
        call_ended_at=auction.call_ended_at,
        result=auction.result,
    )


def facts_at(auction: CallAuction, now: datetime) -> RowFacts:
    facts = facts_of(auction)
    facts.now = now
    return facts
