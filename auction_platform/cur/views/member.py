"""A member's view (§81-82): what all members are told, and its own bids and awards. Nothing else moves it."""

from collections import defaultdict
from collections.abc import Collection
from datetime import datetime
from typing import cast

from ...auctions.errors import reason_view
from ...auctions.messaging import messages_by_member
from ...auctions.models import Decision, Status
from ...auctions.views import progress_fields
from ...journal.encoding import time_text
from ...market.models import Member, Side
from ...rules.cur.bands import excess_band
from ...rules.cur.bids import MAX_INNER_EXITS, default_bid
from ...rules.cur.phases import WITH_RESULTS, Phase
from ...rules.cur.procedure.complaints import has_room_for_complaint
from ...rules.prices import optional_price_text, price_text
from ...rules.reasons import Reason
from ..actions.complaints import takes_complaints
from ..models import Award, CurAuction, Declaration, Lot, LotStatus, Offer
from ..positions import Place, RoundBid, member_limits, of_members, opening_quantities, round_bids, valid_bids
from .public import Board, band_view, lot_notice, notice_fields, round_prices
from .shapes import (
    Application,
    BidContent,
    CurMemberView,
    CurOutsiderView,
    Declared,
    LotNotice,
    MemberLot,
    Notice,
    OutsiderLot,
    OwnBid,
    OwnDeclaration,
    OwnGroup,
    OwnRound,
    PricedQuantity,
    ToldOfLot,
    ToldToMembers,
)

BIDS_SHOWN = 10
# That a complaint holds the round would tell of a rival's rejected bid.
WAITING_FOR = dict.fromkeys(("complaints", "voided_bid", "expired_lot", "confirmation", "readiness"), "operator")


def member_views(board: Board, member_ids: Collection[int]) -> dict[int, CurMemberView | CurOutsiderView]:
    auction = board.auction
    applications, groups = _applications(auction, member_ids), _own_groups(auction, member_ids)
    own, messages = _OwnRecords(board, member_ids), messages_by_member(auction, member_ids)
    notice = notice_fields(auction)
    told = _told_to_members(board, notice)
    notices = {lot: lot_notice(auction, lot) for lot in board.lots}
    lots = {lot: _told_of_lot(board, lot, notices[lot]) for lot in board.lots}
    views: dict[int, CurMemberView | CurOutsiderView] = {}
    for member_id in member_ids:
        application = applications.get(member_id)
        if application and application["state"] == Decision.ACCEPTED:
            admitted: CurMemberView = {
                **told,
                "view_type": "cur_member",
                "messages": messages[member_id],
                "lots": [own.in_lot(lot, known, member_id) for lot, known in lots.items()],
                "application": application,
                "group_limits": groups[member_id],
            }
            views[member_id] = admitted
        else:
            outsider: CurOutsiderView = {
                **notice,
                "view_type": "cur_outsider",
                "lots": [_outsider_lot(notices[lot], own.declared(lot, member_id)) for lot in lots],
                "application": application,
                "group_limits": groups[member_id],
            }
            views[member_id] = outsider
    return views


def _applications(auction: CurAuction, member_ids: Collection[int]) -> dict[int, Application]:
    fields = ("member", "state", "account__code", "refusal", "member__in_good_standing")
    rows = of_members(auction.participants.all(), member_ids).values_list(*fields)
    return {
        member_id: {
            "state": state,
            "account": account,
            "refusal": refusal or None,
            "in_good_standing": is_fit or auction.practice,
        }
        for member_id, state, account, refusal, is_fit in rows
    }


def _own_groups(auction: CurAuction, member_ids: Collection[int]) -> dict[int, list[OwnGroup]]:
    """Without the groups' members, whose names would tell who is expected to bid."""
    found: dict[int, list[OwnGroup]] = defaultdict(list)
    if not auction.group_limits:
        return found
    for member_id, code in Member.objects.filter(pk__in=member_ids).values_list("pk", "code"):
        own = [group for group in auction.group_limits if code in group["members"]]
        found[member_id] = [{"name": group["name"], "mwh": group["mwh"]} for group in own]
    return found


def _outsider_lot(notice: LotNotice, declared: Declared) -> OutsiderLot:
    return {
        **notice,
        **declared,
        "opening_price": None,
        "closing_price": None,
        "opening_quantity": None,
        "bid": None,
        "excess_band": None,
        "awarded": None,
    }


def _disclosed_round(auction: CurAuction) -> int:
    return auction.round_number if auction.phase in WITH_RESULTS else auction.round_number - 1


def _status(auction: CurAuction, lot: Lot) -> str:
    undisclosed = lot.status != LotStatus.CANCELLED and (lot.last_round or 0) > _disclosed_round(auction)
    return LotStatus.OPEN.value if lot.last_round and undisclosed else lot.status


def _told_to_members(board: Board, notice: Notice) -> ToldToMembers:
    auction = board.auction
    goes_on = auction.phase in WITH_RESULTS and any(lot.status == LotStatus.OPEN for lot in board.lots)
    ends_at = auction.phase_ends_at if auction.status == Status.RUNNING else None
    return {
        **notice,
        **progress_fields(auction),
        "waiting_for": WAITING_FOR.get(auction.waiting_for, auction.waiting_for) or None,
        "next_round": _next_timetable(auction, ends_at) if goes_on and ends_at else None,
        "takes_complaints": takes_complaints(auction),
        "max_exits": MAX_INNER_EXITS[auction.rules_model],
    }


def _next_timetable(auction: CurAuction, phase_ends_at: datetime) -> dict[str, str]:
    """§81b: when each phase of the next round is expected to start."""
    start = phase_ends_at
    if auction.phase == Phase.PROVISIONAL_RESULTS:
        start += auction.length_of(Phase.FINAL_RESULTS)
    timetable = {}
    for phase in Phase:
        timetable[phase.value] = time_text(start)
        start += auction.length_of(phase)
    return timetable


def _told_of_lot(board: Board, lot: Lot, notice: LotNotice) -> ToldOfLot:
    auction, status = board.auction, _status(board.auction, lot)
    history: list[OwnRound] = [
        {
            "round": one.number,
            "opening_price": price_text(one.opening_price),
            "closing_price": price_text(one.closing_price),
            "demand": one.demand,
            "excess_band": band_view(excess_band(one.closing_quantity - one.demand, one.demand, auction.band_bounds)),
        }
        for one in board.rounds[lot.pk]
        if one.number <= _disclosed_round(auction) and one.closing_quantity is not None and one.demand is not None
    ]
    current = board.current_round(lot)
    latest = history[-1] if history and current and history[-1]["round"] == current.number else None
    return {
        **notice,
        **round_prices(board, lot),
        "status": status,
        "final": lot.final and status != LotStatus.OPEN,
        "demand": latest["demand"] if latest else None,
        "excess_band": latest["excess_band"] if latest else None,
        "price": optional_price_text(lot.price) if status == LotStatus.CLEARED else None,
        "history": history,
    }


class _OwnRecords:
    """Some members' own rows, read in bulk and handed out by place."""

    def __init__(self, board: Board, member_ids: Collection[int]) -> None:
        auction = board.auction
        self.running = {
            lot.pk: current.terms(auction.rules_model)
            for lot in board.lots
            if (current := board.current_round(lot)) and current.number == auction.round
        }
        self.takes_complaints = takes_complaints(auction)
        self.held = opening_quantities(auction, member_ids)
        self.limits = member_limits(auction, member_ids)
        bids = round_bids(auction, member_ids)
        self.valid = valid_bids(bids, self.held)
        self.bids: dict[Place, list[RoundBid]] = defaultdict(list)
        for bid in bids:
            self.bids[bid.place].append(bid)
        self.latest: dict[tuple[int, int], OwnDeclaration] = {}
        self.sides: dict[tuple[int, int], str] = {}
        self.accepted: dict[tuple[int, int], list[PricedQuantity]] = defaultdict(list)
        declarations = of_members(Declaration.objects.filter(lot__auction=auction), member_ids).order_by("pk")
        fields = ("lot", "member", "side", "quantity", "price", "state", "refusal")
        for lot_id, member_id, side, quantity, price, state, refusal in declarations.values_list(*fields):
            self.latest[lot_id, member_id] = {"side": side, "quantity": quantity, "state": state, "refusal": refusal}
            if state == Decision.ACCEPTED and (quantity or side == Side.SELL):
                self.sides[lot_id, member_id] = side
                self.accepted[lot_id, member_id].append({"price": price_text(price), "quantity": quantity})
        offers = of_members(Offer.objects.filter(lot_round__lot__auction=auction), member_ids)
        rows = offers.values_list("lot_round__lot", "lot_round__number", "member", "closing_quantity", "by_default")
        self.offers = {row[:3]: row[3:] for row in rows}
        awards = of_members(Award.objects.filter(lot__auction=auction), member_ids)
        self.awards = {row[:2]: row[2:] for row in awards.values_list("lot", "member", "quantity", "in_full", "claim")}

    def declared(self, lot: Lot, member_id: int) -> Declared:
        key = lot.pk, member_id
        return {
            "side": self.sides.get(key),
            "declared": self.accepted.get(key, []),
            "declaration": self.latest.get(key),
            "limit": self.limits.get((lot.contract, member_id)),
        }

    def in_lot(self, lot: Lot, told: ToldOfLot, member_id: int) -> MemberLot:
        place, terms = (lot.contract, member_id), self.running.get(lot.pk)
        sells, held, valid = place in self.held, self.held.get(place), self.valid.get(place)
        if sells and terms is None and told["status"] != LotStatus.OPEN:
            held = 0
        default = default_bid(terms, held) if terms and held else None
        quantity, in_full, claim = self.awards.get((lot.pk, member_id), (0, 0, 0))
        has_result = told["status"] in (LotStatus.CLEARED, LotStatus.NO_TRADE)
        sent = self.bids.get(place, [])
        states = [bid.complaint for bid in sent if bid.complaint]
        may_complain = self.takes_complaints and terms is not None and has_room_for_complaint(states)
        shown = [_bid_view(bid, may_complain) for bid in reversed(sent[-BIDS_SHOWN:])]
        details = None
        if valid:
            details = shown[0] if valid is sent[-1] else _bid_view(valid, may_complain)
        return {
            **told,
            **self.declared(lot, member_id),
            "opening_quantity": held,
            "bid": cast(BidContent, valid.content) if valid else None,
            "bid_details": details,
            "default_bid": cast(BidContent, default.as_json()) if default else None,
            "bids": shown,
            "awarded": None if told["status"] == LotStatus.OPEN else quantity if has_result else 0,
            # Its own figures only: the total of the claims would tell of rivals.
            "award": {"in_full": in_full, "claim": claim, "shared": quantity - in_full} if has_result else None,
            "history": [self._own_round(lot, member_id, row) for row in told["history"]] if sells else told["history"],
        }

    def _own_round(self, lot: Lot, member_id: int, told: OwnRound) -> OwnRound:
        closing_quantity, by_default = self.offers.get((lot.pk, told["round"], member_id), (0, False))
        return {**told, "closing_quantity": closing_quantity, "by_default": by_default}


def _bid_view(bid: RoundBid, may_complain: bool) -> OwnBid:
    remarks = [reason_view(Reason(**remark)) for remark in bid.remarks]
    return {
        "id": str(bid.id),
        "arrived_at": time_text(bid.arrived_at),
        "placed_by": bid.placed_by,
        "status": "accepted" if bid.accepted else "rejected",
        "content": cast(BidContent, bid.content),
        "reasons": [] if bid.accepted else remarks,
        "warnings": remarks if bid.accepted else [],
        "complaint": {"state": bid.complaint, "decision": bid.decision} if bid.complaint else None,
        "is_backup": bid.is_backup,
        "may_complain": may_complain and not bid.accepted and not bid.complaint,
    }
