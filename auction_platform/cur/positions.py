"""Reading the stored auction in the shapes that `rules` takes. Each function makes a fixed number of queries."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from datetime import datetime
from typing import Any, NamedTuple, TypeVar
from uuid import UUID

from django.db.models import F, QuerySet
from django.db.models import Model as Row

from ..auctions.models import MOST_IDS_IN_A_QUERY, Decision
from ..market.models import Side
from ..rules.cur.standing import Valid, standing_bids
from ..rules.cur.terms import Demand, LotTerms, Seller, lowest_limit
from .models import Complaint, CurAuction, Declaration, Lot, MemberLimit, Offer

Place = tuple[str, int]  # a lot's contract and a member's id
AnyRow = TypeVar("AnyRow", bound=Row)


def of_members(rows: QuerySet[AnyRow], member_ids: Collection[int] | None) -> QuerySet[AnyRow]:
    """These members' rows at least. For a crowd it is quicker to read them all."""
    return rows if member_ids is None or len(member_ids) > MOST_IDS_IN_A_QUERY else rows.filter(member__in=member_ids)


def accepted_declarations(auction: CurAuction) -> QuerySet[Declaration]:
    accepted = Declaration.objects.filter(lot__auction=auction, state=Decision.ACCEPTED)
    return accepted.order_by(F("ranks_from").asc(nulls_last=True), "entered_at", "pk")


def member_limits(auction: CurAuction, member_ids: Collection[int] | None = None) -> dict[Place, int]:
    rows = of_members(MemberLimit.objects.filter(lot__auction=auction), member_ids)
    return {
        (contract, member): limit for contract, member, limit in rows.values_list("lot__contract", "member", "quantity")
    }


def limit_for(lot: Lot, side: str, own_limit: int | None, last_resort: bool = False) -> int | None:
    # The limit for buyers at large is not meant for the CUR, whose quantity the regulator has set.
    general = lot.seller_limit if side == Side.SELL else None if last_resort else lot.buyer_limit
    return lowest_limit(general, own_limit)


def lot_terms(auction: CurAuction, lots: Iterable[Lot]) -> dict[Lot, LotTerms]:
    limits = member_limits(auction)
    declared = defaultdict(list)
    fields = ("lot", "member", "member__code", "member__last_resort", "side", "quantity", "price")
    for row in accepted_declarations(auction).filter(quantity__gt=0).values_list(*fields):
        declared[row[0]].append(row[1:])
    found = {}
    for lot in lots:
        demand, sellers = [], []
        for member_id, code, last_resort, side, quantity, price in declared[lot.pk]:
            limit = limit_for(lot, side, limits.get((lot.contract, member_id)), last_resort)
            if side == Side.SELL:
                sellers.append(Seller(code, quantity, limit))
            else:
                demand.append(Demand(code, quantity, price, last_resort, limit))
        found[lot] = LotTerms(auction.rules_model, lot.reserve_price, tuple(demand), tuple(sellers))
    return found


def opening_quantities(auction: CurAuction, member_ids: Collection[int] | None = None) -> dict[Place, int]:
    """Every seller's opening quantity in this round, in the last round's order of priority (§39, §46)."""
    sellers = of_members(accepted_declarations(auction).filter(side=Side.SELL), member_ids)
    declared = {
        (contract, member): held
        for contract, member, held in sellers.values_list("lot__contract", "member", "quantity")
    }
    if auction.round_number <= 1:
        return declared
    offers = Offer.objects.filter(lot_round__lot__auction=auction, lot_round__number=auction.round_number - 1)
    rows = (
        of_members(offers, member_ids)
        .order_by("rank")
        .values_list("lot_round__lot__contract", "member", "closing_quantity")
    )
    held = {(contract, member): quantity for contract, member, quantity in rows}
    return held | {place: 0 for place in declared if place not in held}


class RoundBid(NamedTuple):
    """A bid of the current round, with its complaint if it has one."""

    id: UUID
    contract: str
    member_id: int
    placed_by: str
    round: int
    arrived_at: datetime
    in_time: bool
    is_backup: bool
    accepted: bool
    content: dict[str, Any]
    remarks: list[dict[str, Any]]
    sender_decided_at: datetime | None
    complaint: str | None
    replaces_later: bool | None
    decided_at: datetime | None
    decision: str | None
    filed_at: datetime | None
    channel: str | None
    complaint_received_at: datetime | None

    @property
    def place(self) -> Place:
        return self.contract, self.member_id


def round_bids(auction: CurAuction, member_ids: Collection[int] | None = None) -> list[RoundBid]:
    """Earliest first."""
    bids = of_members(auction.bids.filter(during_round=auction.round_number), member_ids).order_by("arrived_at", "pk")
    own = (
        "public_id",
        "contract",
        "member",
        "placed_by",
        "round",
        "arrived_at",
        "in_time",
        "is_backup",
        "accepted",
        "content",
        "remarks",
        "decided_at",
    )
    of_complaint = ("state", "replaces_later", "decided_at", "decision", "filed_at", "channel", "received_at")
    complaint = (f"complaint__{field}" for field in of_complaint)
    return [RoundBid._make(row) for row in bids.values_list(*own, *complaint)]


def valid_bids(bids: Iterable[RoundBid], held: dict[Place, int]) -> dict[Place, RoundBid]:
    """Each seller's bid that counts, in order of time priority."""
    entered = (
        Valid(
            bid.place,
            bid.arrived_at,
            bid,
            bid.content["closing_quantity"] + sum(exit["quantity"] for exit in bid.content["exits"]),
            bid.decided_at if bid.replaces_later else None,
            bid.decided_at,
        )
        for bid in bids
        if bid.accepted or bid.complaint == Complaint.State.UPHELD
    )
    return standing_bids(entered, held)
