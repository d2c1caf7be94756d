"""The operator's and the regulator's view: everything, except what a bid says while it is sealed."""

from collections import defaultdict
from collections.abc import Mapping
from typing import Any, cast

from django.utils import timezone

from ...access.models import Approval
from ...auctions.errors import reason_view
from ...auctions.messaging import all_messages, unanswered
from ...auctions.models import Decision, Status
from ...auctions.views import progress_fields
from ...journal.encoding import optional_time_text, time_text
from ...live.monitoring.health import health
from ...live.pushing.presence import sightings
from ...live.pushing.witnesses import witness_follows
from ...market.models import Side
from ...rules.cur.bands import excess_band
from ...rules.cur.sealing import is_sealed
from ...rules.cur.terms import Model
from ...rules.prices import optional_price_text, price_text
from ...rules.reasons import Reason, gettext_noop
from ..actions.prices import round_to_price
from ..actions.timetable import awaited
from ..cautions import cautions
from ..facts import facts_of
from ..models import Award, Complaint, CurAuction, Declaration, Lot, LotRound, LotStatus
from ..positions import Place, RoundBid, opening_quantities, round_bids, valid_bids
from ..readiness import readiness
from .public import Board, band_view, lot_notice, notice_fields, round_prices
from .shapes import (
    AwardView,
    BidContent,
    ComplaintView,
    CurOverseerView,
    CurParticipant,
    DeclarationView,
    OverseenLot,
    OverseenRound,
    SellerView,
)


def overseer_view(board: Board) -> CurOverseerView:
    auction = board.auction
    participants = _participants(auction)
    records = _Records(auction, participants)
    return {
        **notice_fields(auction),
        **progress_fields(auction),
        "view_type": "cur_overseer",
        "waiting_for": auction.waiting_for or None,
        "awaited": (awaited(auction) or None) if auction.status == Status.RUNNING else None,
        "cautions": [reason_view(caution) for caution in cautions(facts_of(auction))],
        "suspended_at": optional_time_text(auction.suspended_at),
        "stop_cause": auction.stop_cause or None,
        "stop_detail": auction.stop_detail or None,
        "round_to_price": round_to_price(auction) if auction.rules_model is Model.CLOCK else None,
        "readiness": [
            {**reason_view(blocker.reason), "blocks": blocks, "fix": blocker.fix}
            for blocks, blocker in readiness(auction, timezone.now())
        ],
        "health": health(),
        "witness_follows": witness_follows(auction.pk),
        "group_limits": auction.group_limits,
        "needs": unanswered(auction).count() + Approval.objects.filter(state=Approval.State.WAITING).count(),
        "participants": list(participants.values()),
        "complaints": _complaints(auction),
        "messages": all_messages(auction),
        "lots": [_lot_view(board, lot, records) for lot in board.lots],
    }


def _participants(auction: CurAuction) -> dict[int, CurParticipant]:
    seen = sightings(auction.pk)
    fields = (
        "member",
        "pk",
        "member__code",
        "member__name",
        "member__telephone",
        "account__code",
        "state",
        "received_at",
    )
    rows = auction.participants.order_by("member__code").values_list(*fields)
    found: dict[int, CurParticipant] = {}
    for member_id, pk, code, name, telephone, account, state, received_at in rows:
        participant: CurParticipant = {
            "id": str(pk),
            "member": code,
            "name": name,
            "telephone": telephone,
            "account": account,
            "state": state,
            "received_at": time_text(received_at),
            "connected": False,
            "connected_by": None,
            "last_seen_at": None,
        }
        if sighting := seen.get(member_id):
            participant["connected"] = sighting.is_present
            if sighting.is_present:  # with no time, or the view would change every second
                participant["connected_by"] = sighting.way
            else:
                participant["last_seen_at"] = time_text(sighting.at)
        found[member_id] = participant
    return found


class _Records:
    def __init__(self, auction: CurAuction, participants: dict[int, CurParticipant]) -> None:
        self.auction, self.participants = auction, participants
        self.held = opening_quantities(auction)
        bids = round_bids(auction)
        self.valid = valid_bids(bids, self.held)
        self.rejected: dict[Place, list[RoundBid]] = defaultdict(list)
        for bid in bids:
            if not bid.accepted:
                self.rejected[bid.place].append(bid)
        self.declarations = defaultdict(list)
        current = Declaration.objects.filter(lot__auction=auction, state__in=(Decision.ACCEPTED, Decision.PENDING))
        fields = ("pk", "lot", "member", "side", "quantity", "price", "state")
        for one in current.order_by("member__code", "pk").values(*fields):
            self.declarations[one["lot"], one["side"]].append(one)
        self.awards: dict[int, list[AwardView]] = defaultdict(list)
        working = ("lot", "member", "side", "quantity", "in_full", "claim", "truncated", "extra")
        for award in Award.objects.filter(lot__auction=auction).order_by("side", "-quantity", "pk").values(*working):
            self.awards[award["lot"]].append(
                {
                    "member": participants[award["member"]]["member"],
                    "side": award["side"],
                    "quantity": award["quantity"],
                    "in_full": award["in_full"],
                    "claim": award["claim"],
                    "truncated": award["truncated"],
                    "extra": award["extra"],
                }
            )

    def declared(self, one: Mapping[str, Any]) -> DeclarationView:
        participant = self.participants[one["member"]]
        return {
            "id": one["pk"],
            "member": participant["member"],
            "name": participant["name"],
            "connected": participant["connected"],
            "quantity": one["quantity"],
            "price": price_text(one["price"]),
            "state": one["state"],
        }

    def seller(self, lot: Lot, one: Mapping[str, Any]) -> SellerView:
        place = lot.contract, one["member"]
        valid = self.valid.get(place)
        return {
            **self.declared(one),
            "opening_quantity": self.held.get(place),
            "has_bid": valid is not None,
            "bid": self._content(valid) if valid else None,
            "rejected": [
                {
                    "id": str(bid.id),
                    "arrived_at": time_text(bid.arrived_at),
                    # A reason's words can quote a price, and its field can count the exits.
                    "reasons": [
                        {"code": code, "rule": rule}
                        for code, rule in sorted({(r["code"], r["rule"]) for r in bid.remarks})
                    ],
                    "content": self._content(bid),
                }
                for bid in self.rejected.get(place, ())
            ],
        }

    def _content(self, bid: RoundBid) -> BidContent | None:
        auction = self.auction
        if is_sealed(bid.round, auction.round_number, auction.closed_round, auction.has_ended):
            return None
        return cast(BidContent, bid.content)


def _lot_view(board: Board, lot: Lot, records: _Records) -> OverseenLot:
    auction = board.auction
    planned = lot.planned_closing_price(auction.rules_model, round_to_price(auction))
    return {
        **lot_notice(auction, lot),
        **round_prices(board, lot),
        "status": lot.status,
        "status_label": lot.get_status_display(),
        "final": lot.final,
        "price": optional_price_text(lot.price),
        "quantity": lot.quantity if lot.last_round else None,
        "closing_prices": lot.closing_prices,
        "next_closing_price": optional_price_text(planned),
        "advised_price": optional_price_text(lot.advised_price(round_to_price(auction))),
        "demand": [records.declared(one) for one in records.declarations[lot.pk, Side.BUY]],
        "sellers": [records.seller(lot, one) for one in records.declarations[lot.pk, Side.SELL]],
        "history": [row for one in board.rounds[lot.pk] if (row := _round_view(auction, one))],
        "awards": [] if lot.status == LotStatus.CANCELLED else records.awards[lot.pk],
    }


def _round_view(auction: CurAuction, one: LotRound) -> OverseenRound | None:
    if one.closing_quantity is None or one.demand is None:
        return None
    excess = one.closing_quantity - one.demand
    return {
        "round": one.number,
        "opening_price": price_text(one.opening_price),
        "closing_price": price_text(one.closing_price),
        "closing_quantity": one.closing_quantity,
        "demand": one.demand,
        "excess": excess,
        "excess_band": band_view(excess_band(excess, one.demand, auction.band_bounds)),
        "levels": [{"price": price, "supply": supply, "demand": demand} for price, supply, demand in one.levels],
    }


def _complaints(auction: CurAuction) -> list[ComplaintView]:
    complaints = Complaint.objects.filter(bid__auction=auction).select_related("bid__member").order_by("-pk")
    return [_complaint_view(auction, complaint) for complaint in complaints]


def _complaint_view(auction: CurAuction, complaint: Complaint) -> ComplaintView:
    """A member's own complaint discloses the one bid that it is about. One that the operator entered does not."""
    bid = complaint.bid
    reasons = [Reason(**remark) for remark in bid.remarks]
    is_hidden = bool(complaint.channel) and is_sealed(
        bid.round, bid.during_round, auction.closed_round, auction.has_ended
    )
    if is_hidden:
        distinct = sorted({(reason.code, reason.rule) for reason in reasons})
        reasons = [Reason(code, rule, gettext_noop("The bid broke this rule.")) for code, rule in distinct]
    return {
        "bid": str(bid.public_id),
        "member": bid.member.code,
        "contract": bid.contract,
        "round": bid.during_round,
        "arrived_at": time_text(bid.arrived_at),
        "in_time": bid.in_time,
        "content": None if is_hidden else bid.content,
        "reasons": [reason_view(reason) for reason in reasons],
        "text": complaint.text,
        "replaces_later": complaint.replaces_later,
        "channel": complaint.channel or None,
        "channel_label": complaint.get_channel_display() or None,
        "received_at": time_text(complaint.received_at or complaint.filed_at),
        "state": complaint.state,
        "state_label": complaint.get_state_display(),
        "decision": complaint.decision,
    }
