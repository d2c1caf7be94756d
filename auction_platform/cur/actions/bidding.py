"""Taking bids. People, scripts and robots all come through `place_bids`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from functools import partial

from ...auctions.changes import Change, changing
from ...auctions.windows import is_in_time, missed_end
from ...live.receiving.intake import Incoming, NotTaken, sign_off, take
from ...market.models import Member, Side
from ...rules.cur import bids as rules
from ...rules.cur.terms import seller_cap
from ...rules.reasons import Reason
from ..models import Bid, CurAuction, LotRound, LotStatus
from ..positions import limit_for, member_limits, opening_quantities


@dataclass(frozen=True)
class LotBid:
    contract: str
    round: int
    bid: rules.Bid


BidRequest = Incoming[CurAuction, LotBid]


class Judge:
    """The current round as it stands for some members, read once for all their bids."""

    def __init__(self, auction: CurAuction, member_ids: Collection[int]) -> None:
        self.auction = auction
        running = LotRound.objects.filter(lot__auction=auction, number=auction.round_number).defer("levels")
        self.rounds = {
            one.lot.contract: one for one in running.select_related("lot") if one.lot.status != LotStatus.CANCELLED
        }
        self.held = opening_quantities(auction, member_ids)
        self.limits = member_limits(auction, member_ids)

    def content_faults(self, member: Member, contract: str, round_number: int, bid: rules.Bid) -> list[Reason]:
        auction, model = self.auction, self.auction.rules_model
        faults = [] if auction.practice or member.in_good_standing else [rules.not_in_good_standing(member.code)]
        if round_number != auction.round:
            faults.append(rules.wrong_round(model, round_number))
        if contract not in self.rounds:
            return [*faults, rules.lot_not_running(model, contract)]
        lot, place = self.rounds[contract].lot, (contract, member.pk)
        held = self.held.get(place)
        # The declared quantity was held to the lot's whole demand. Naming that here would disclose other buyers.
        known_demand = max(lot.notice_quantity + lot.step_quantity, held or 0)
        cap = seller_cap(known_demand, limit_for(lot, Side.SELL, self.limits.get(place)))
        return [*faults, *rules.bid_faults(bid, self.rounds[contract].terms(model), held, cap)]


def place_bids(requests: Sequence[BidRequest]) -> list[Bid | NotTaken]:
    """Judge, sign and store bids on one auction, in one transaction. The caller holds their stamps."""
    with changing(requests[0].auction, None) as change:
        change.only_members = {request.member.pk for request in requests}
        return take_bids(change, Judge(change.auction, change.only_members), requests)


def take_bids(change: Change[CurAuction], judge: Judge, requests: Sequence[BidRequest]) -> list[Bid | NotTaken]:
    stored = change.auction.bids.all()
    this_round = stored.filter(during_round=change.auction.round_number)
    judged = partial(_judged, change, judge)
    return take(change, requests, stored, this_round, judged, partial(missed_end, change.auction))


def _judged(change: Change[CurAuction], judge: Judge, request: BidRequest) -> Bid:
    auction, model, sent = change.auction, change.auction.rules_model, request.content
    in_time = is_in_time(auction, request.arrived_at)
    reasons = [] if in_time and auction.closed_round < auction.round_number else [rules.untimely(model)]
    reasons += judge.content_faults(request.member, sent.contract, sent.round, sent.bid)
    warnings = [] if reasons else rules.bid_warnings(sent.bid, judge.rounds[sent.contract].terms(model))
    said = {"round": sent.round, "contract": sent.contract, "content": sent.bid.as_json()}
    bid = Bid(auction=auction, during_round=auction.round_number, in_time=in_time, **said)
    sign_off(bid, request, reasons, warnings, said)
    change.record_as(request.placed_by, "bid", receipt=bid.receipt, during_round=bid.during_round)
    return bid
