"""What a CUR auction's rows tell the guards in `rules`. Each kind of row is read when first asked for, and once."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from functools import cached_property

from ..auctions.facts import common_facts
from ..auctions.models import Decision
from ..market.models import Member
from ..rules.cur.bids import Bid
from ..rules.cur.groups import GroupLimit
from ..rules.cur.procedure.facts import ComplaintFacts, CurFacts, LotFacts, Quantity, SentBid
from ..rules.cur.terms import LotTerms
from . import positions
from .models import BackupCode, Complaint, CurAuction, Declaration, Lot, LotRound, LotStatus


class Rows:
    """With member_ids, the holdings and limits of other members are not read."""

    def __init__(self, auction: CurAuction, member_ids: Collection[int] | None = None) -> None:
        self.auction = auction
        self.member_ids = member_ids
        self._ids: dict[str, int] = {}
        self.unsaved: dict[str, list[SentBid]] = defaultdict(list)  # by member: judged in this batch, and not yet rows

    def know(self, member: Member) -> None:
        self._ids[member.code] = member.pk

    def member_id(self, code: str) -> int:
        if code not in self._ids:
            self.know(Member.objects.get(code=code))
        return self._ids[code]

    @cached_property
    def codes(self) -> dict[int, str]:
        return dict(self.auction.participants.values_list("member", "member__code"))

    @cached_property
    def lots(self) -> dict[str, Lot]:
        return {lot.contract: lot for lot in self.auction.lots.all()}

    @cached_property
    def rounds(self) -> dict[str, LotRound]:
        """The current round of each lot that runs in it."""
        lots = {lot.pk: lot for lot in self.lots.values() if lot.status != LotStatus.CANCELLED}
        found = {}
        for lot_round in LotRound.objects.filter(lot__in=lots, number=self.auction.round_number).defer("levels"):
            lot_round.lot = lots[lot_round.lot_id]
            found[lot_round.lot.contract] = lot_round
        return found

    @cached_property
    def lot_facts(self) -> dict[str, LotFacts]:
        found = {}
        for contract, lot in self.lots.items():
            found[contract] = facts = LotFacts(
                contract=contract,
                reserve_price=lot.reserve_price,
                closing_prices=[Decimal(price) for price in lot.closing_prices],
                seller_limit=lot.seller_limit,
                buyer_limit=lot.buyer_limit,
                notice_demand=lot.notice_quantity + lot.step_quantity,
                state=lot.status,
                final=lot.final,
            )
            if lot_round := self.rounds.get(contract):
                facts.round = lot_round.terms(self.auction.rules_model)
                facts.is_processed = lot_round.closing_quantity is not None
        return found

    @cached_property
    def terms(self) -> dict[Lot, LotTerms]:
        return positions.lot_terms(self.auction, self.lots.values())

    @cached_property
    def held(self) -> dict[positions.Place, int]:
        return positions.opening_quantities(self.auction, self.member_ids)

    @cached_property
    def holdings(self) -> dict[str, dict[str, int]]:
        found: dict[str, dict[str, int]] = defaultdict(dict)
        for (contract, member_id), quantity in self.held.items():
            if quantity:
                found[contract][self.codes[member_id]] = quantity
        return found

    @cached_property
    def limits(self) -> dict[positions.Place, int]:
        return positions.member_limits(self.auction, self.member_ids)

    @cached_property
    def bids(self) -> list[SentBid]:
        return [_sent(bid, self.codes[bid.member_id]) for bid in positions.round_bids(self.auction)]

    @cached_property
    def _bids_by_member(self) -> dict[int, list[positions.RoundBid]]:
        found = defaultdict(list)
        for bid in positions.round_bids(self.auction, self.member_ids):
            found[bid.member_id].append(bid)
        return found

    def bids_of(self, member: str) -> list[SentBid]:
        member_id = self.member_id(member)
        if self.member_ids is None:
            stored = positions.round_bids(self.auction, [member_id])
        else:
            stored = self._bids_by_member[member_id]
        bids = [*(_sent(bid, member) for bid in stored), *self.unsaved[member]]
        return sorted(bids, key=lambda bid: bid.arrived_at)


def _sent(stored: positions.RoundBid, member: str) -> SentBid:
    content = Bid.from_json(stored.content)
    sent = SentBid(
        id=str(stored.id),
        member=member,
        contract=stored.contract,
        round=stored.round,
        arrived_at=stored.arrived_at,
        in_time=stored.in_time,
        accepted=stored.accepted,
        content=content,
        total=content.total,
        decided_at=stored.sender_decided_at,
    )
    if stored.complaint and stored.filed_at:
        sent.complaint = ComplaintFacts(
            state=stored.complaint,
            filed_at=stored.filed_at,
            replaces_later=bool(stored.replaces_later),
            by_the_member=not stored.channel,
            decided_at=stored.decided_at,
        )
    return sent


@dataclass(kw_only=True)
class StoredFacts(CurFacts):
    rows: Rows

    def lots(self) -> Mapping[str, LotFacts]:
        return self.rows.lot_facts

    def application(self, member: str) -> str | None:
        return self._applications.get(member)

    @cached_property
    def _applications(self) -> dict[str, str]:
        return dict(self.rows.auction.participants.values_list("member__code", "state"))

    def quantities(self, contract: str, member: str | None = None) -> list[Quantity]:
        standing = self.rows.lots[contract].declarations.filter(state__in=(Decision.PENDING, Decision.ACCEPTED))
        if member is not None:
            standing = standing.filter(member__code=member)
        fields = ("member__code", "side", "quantity", "price", "received_at", "entered_at")
        return [Quantity(*row) for row in standing.order_by("pk").values_list(*fields)]

    def corrected_since(self, moment: datetime) -> list[tuple[str, str]]:
        accepted = Declaration.objects.filter(lot__auction=self.rows.auction, state=Decision.ACCEPTED)
        return list(accepted.filter(entered_at__gte=moment).order_by("pk").values_list("lot__contract", "member__code"))

    def own_limit(self, contract: str, member: str) -> int | None:
        return self.rows.limits.get((contract, self.rows.member_id(member)))

    def lot_terms(self, contract: str) -> LotTerms:
        return self.rows.terms[self.rows.lots[contract]]

    def held(self, contract: str, member: str) -> int | None:
        return self.rows.held.get((contract, self.rows.member_id(member)))

    def holdings(self, contract: str) -> dict[str, int]:
        return self.rows.holdings[contract]

    def bids(self, member: str | None = None) -> Iterable[SentBid]:
        if member is None:
            return self.rows.bids
        return self.rows.bids_of(member)

    def backup_codes(self, member: str) -> Collection[str]:
        unused = BackupCode.objects.filter(auction=self.rows.auction, member__code=member)
        return list(unused.values_list("digest", flat=True))

    def has_open_complaint(self) -> bool:
        return Complaint.objects.filter(bid__auction=self.rows.auction, state=Complaint.State.OPEN).exists()


def facts_of(auction: CurAuction, rows: Rows | None = None) -> StoredFacts:
    common = common_facts(auction)
    common.second_operator = auction.second_operator
    return StoredFacts(
        **vars(common),
        model=auction.rules_model,
        blind=auction.blind_validation,
        regulator_validates=auction.regulator_validates,
        backup_bids=auction.backup_bids,
        groups=[GroupLimit.from_json(group) for group in auction.group_limits],
        admits_suppliers=auction.admits_suppliers,
        conditions=auction.conditions,
        announced_start=auction.announced_start,
        notice_number=auction.notice_number,
        phase_seconds=auction.phase_seconds,
        band_bounds=auction.band_bounds,
        unsealed_round=auction.closed_round,
        confirmed=auction.confirmed,
        validated=auction.validated,
        rows=rows or Rows(auction),
    )


def facts_at(auction: CurAuction, now: datetime) -> StoredFacts:
    facts = facts_of(auction)
    facts.now = now
    return facts
