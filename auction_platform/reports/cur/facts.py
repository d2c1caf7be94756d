"""What a CUR auction's journal tells the guards in `rules`, as far as it has been read."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from datetime import UTC, datetime
from decimal import Decimal
from typing import Self

from ...rules.cur.groups import GroupLimit
from ...rules.cur.procedure.facts import ComplaintState, CurFacts, Decision, LotFacts, Quantity, SentBid
from ...rules.cur.terms import LotTerms, Model
from ..record import Json, Record, require

Place = tuple[str, str]  # a contract and a member


@dataclass(kw_only=True)
class JournalFacts(CurFacts):
    known_lots: dict[str, LotFacts] = field(default_factory=dict)
    applications: dict[str, str] = field(default_factory=dict)
    declared: dict[str, dict[str, list[Quantity]]] = field(default_factory=dict)  # by contract and member
    limits: dict[Place, int] = field(default_factory=dict)
    started_with: dict[str, LotTerms] = field(default_factory=dict)
    opening: dict[str, dict[str, int]] = field(default_factory=dict)  # by contract and member, in order of priority
    sent: dict[str, SentBid] = field(default_factory=dict)  # in this round, by id
    sent_by: dict[str, list[SentBid]] = field(default_factory=lambda: defaultdict(list))
    unused_codes: dict[str, list[str]] = field(default_factory=dict)

    @classmethod
    def of(cls, record: Record) -> Self:
        """Before the first entry. The terms are those that were announced, or last drafted."""
        terms = record.terms
        starts_at = datetime.fromisoformat(terms["starts_at"]) if terms["starts_at"] else None
        facts = cls(
            now=datetime.min.replace(tzinfo=UTC),
            practice=record.practice,
            supervised=terms["supervised"],
            starts_at=starts_at,
            announced_start=starts_at,
            conditions=terms["conditions"],
            model=Model(terms["model"]),
            blind=terms.get("blind_validation", False),
            second_operator=terms.get("second_operator", False),
            regulator_validates=terms.get("regulator_validates", False),
            backup_bids=terms.get("backup_bids", False),
            groups=[GroupLimit.from_json(group) for group in terms.get("group_limits", ())],
            admits_suppliers=terms["admits_suppliers"],
            phase_seconds=terms["phase_seconds"],
            band_bounds=terms["band_bounds"],
        )
        saved = [*record.of("drafted")][-1:] or [*record.of("announced")]
        for lot in terms["lots"]:
            facts._add_lot(lot, datetime.fromisoformat(saved[0].at))
        return facts

    def _add_lot(self, lot: Json, saved_at: datetime) -> None:
        contract, reserve_price = lot["contract"], Decimal(lot["reserve_price"])
        self.known_lots[contract] = LotFacts(
            contract=contract,
            reserve_price=reserve_price,
            closing_prices=[Decimal(price) for price in lot["closing_prices"]],
            seller_limit=lot["seller_limit"],
            buyer_limit=lot["buyer_limit"],
        )
        self.limits.update({(contract, limit["member"]): limit["quantity"] for limit in lot["limits"]})
        self.declared[contract], self.opening[contract] = defaultdict(list), {}
        for side, lines in (("buy", lot["demand"]), ("sell", lot["sellers"])):
            for line in lines:
                member, price = line["member"], Decimal(line.get("price", reserve_price))
                self.applications[member] = Decision.ACCEPTED
                self.enter(contract, Quantity(member, side, line["quantity"], price, saved_at, saved_at))

    def amend_lot(self, lot: Json) -> None:
        unchanged: Json = {"buyer_limit": self.known_lots[lot["contract"]].buyer_limit, "limits": [], "sellers": []}
        for line in lot["demand"]:
            require(self.applications.get(line["member"]) == Decision.ACCEPTED, "the notice adds a buyer")
        self._add_lot({**lot, **unchanged}, self.now)

    def enter(self, contract: str, accepted: Quantity) -> None:
        self.declared[contract][accepted.member].append(accepted)
        if accepted.side == "sell":
            self.opening[contract][accepted.member] = accepted.quantity

    def drop(self, contract: str, member: str) -> None:
        self.declared[contract].pop(member, None)
        self.opening[contract].pop(member, None)

    def lots(self) -> Mapping[str, LotFacts]:
        return self.known_lots

    def application(self, member: str) -> str | None:
        return self.applications.get(member)

    def quantities(self, contract: str, member: str | None = None) -> list[Quantity]:
        if member is not None:
            return list(self.declared[contract].get(member, ()))
        return [declared for own in self.declared[contract].values() for declared in own]

    def corrected_since(self, moment: datetime) -> list[Place]:
        return [
            (contract, declared.member)
            for contract in self.declared
            for declared in self.quantities(contract)
            if declared.entered_at and declared.entered_at >= moment
        ]

    def own_limit(self, contract: str, member: str) -> int | None:
        return self.limits.get((contract, member))

    def lot_terms(self, contract: str) -> LotTerms:
        return self.started_with[contract]

    def held(self, contract: str, member: str) -> int | None:
        return self.opening[contract].get(member)

    def holdings(self, contract: str) -> dict[str, int]:
        return {member: quantity for member, quantity in self.opening[contract].items() if quantity}

    def bids(self, member: str | None = None) -> Iterable[SentBid]:
        stored = self.sent.values() if member is None else self.sent_by[member]
        return sorted(stored, key=lambda bid: bid.arrived_at)

    def backup_codes(self, member: str) -> Collection[str]:
        return self.unused_codes.get(member, ())

    def has_open_complaint(self) -> bool:
        return any(bid.has_complaint(ComplaintState.OPEN) for bid in self.sent.values())
