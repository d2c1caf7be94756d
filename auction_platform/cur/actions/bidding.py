"""Taking bids. People, scripts and robots all come through `place_bids`."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from datetime import datetime
from functools import partial

from ...auctions.changes import Change, changing
from ...auctions.windows import is_in_time, missed_end
from ...journal.encoding import time_text
from ...live.receiving.intake import Incoming, NotTaken, sign_off, take
from ...market.models import Member
from ...rules.cur import bids as rules
from ...rules.cur.procedure.bidding import BidReceived, content_faults, timing_faults
from ...rules.cur.procedure.facts import SentBid
from ...rules.cur.procedure.superseding import BidSuperseded, superseding_bid
from ...rules.prices import price_text
from ...rules.procedure.events import Json
from ...rules.reasons import Reason
from ..facts import Rows, facts_of
from ..models import Bid, CurAuction


@dataclass(frozen=True)
class LotBid:
    contract: str
    round: int
    bid: rules.Bid
    decided_at: datetime | None = None
    is_backup: bool = False  # the desk entered it, from a telephone call


BidRequest = Incoming[CurAuction, LotBid]


class Judge:
    """The current round as it stands for some members, read once for all their bids."""

    def __init__(self, auction: CurAuction, member_ids: Collection[int]) -> None:
        self.auction = auction
        self.rows = Rows(auction, member_ids)
        self.rounds, self.held, self.limits = self.rows.rounds, self.rows.held, self.rows.limits
        self.facts = facts_of(auction, self.rows)

    def content_faults(self, member: Member, contract: str, round_number: int, bid: rules.Bid) -> list[Reason]:
        self.rows.know(member)
        faults = content_faults(self.facts, member.code, contract, round_number, bid)
        if self.auction.practice or member.in_good_standing:
            return faults
        return [rules.not_in_good_standing(member.code), *faults]

    def prices_told(self, member: Member, contract: str) -> dict[str, str]:
        """For the receipt. Only the lot's sellers get them, as anyone else may not be among those who know them."""
        terms = self.facts.running(contract)
        if terms is None or self.facts.held(contract, member.code) is None:
            return {}
        return {"opening_price": price_text(terms.opening_price), "closing_price": price_text(terms.closing_price)}


def place_bids(requests: Sequence[BidRequest]) -> list[Bid | NotTaken]:
    """Judge, sign and store bids on one auction, in one transaction. The caller holds their stamps."""
    with changing(requests[0].auction, None) as change:
        change.only_members = {request.member.pk for request in requests}
        return take_bids(change, Judge(change.auction, change.only_members), requests)


def take_bids(change: Change[CurAuction], judge: Judge, requests: Sequence[BidRequest]) -> list[Bid | NotTaken]:
    judge.facts = facts_of(change.auction, judge.rows)  # submission may have opened since the judge was made
    stored = Bid.with_superseded.filter(auction=change.auction)
    this_round = stored.filter(during_round=change.auction.round_number)
    judged = partial(_judged, change, judge)
    return take(change, requests, stored, this_round, judged, partial(missed_end, change.auction))


def _judged(change: Change[CurAuction], judge: Judge, request: BidRequest) -> Bid:
    auction, sent = change.auction, request.content
    in_time = is_in_time(auction, request.arrived_at)
    stated: Json = {"round": sent.round, "contract": sent.contract, "content": sent.bid.as_json()}
    row = Bid(auction=auction, during_round=auction.round_number, in_time=in_time, is_backup=sent.is_backup, **stated)
    if sent.is_backup:
        stated["backup"] = True
    if sent.decided_at:
        row.decided_at = min(sent.decided_at, request.arrived_at)
        stated["decided_at"] = time_text(row.decided_at)
    judge.rows.know(request.member)
    if newer := superseding_bid(judge.facts, request.member.code, sent.contract, sent.round, row.decided_at):
        _set_aside(row, request)
        kept = {"member": request.member.code, **stated, "arrived_at": time_text(row.arrived_at)}
        change.enact(BidSuperseded(kept, row.during_round, newer.id), judge.facts, username=request.placed_by)
        return row
    reasons = timing_faults(judge.facts, request.arrived_at)
    reasons += judge.content_faults(request.member, sent.contract, sent.round, sent.bid)
    warnings = [] if reasons else rules.bid_warnings(sent.bid, judge.rounds[sent.contract].terms(auction.rules_model))
    sign_off(row, request, reasons, warnings, stated | judge.prices_told(request.member, sent.contract))
    change.enact(BidReceived(row.receipt, row.during_round), judge.facts, username=request.placed_by)
    judge.rows.unsaved[request.member.code].append(_as_fact(row, sent.bid))
    return row


def _set_aside(row: Bid, request: BidRequest) -> None:
    row.practice, row.member, row.placed_by = request.auction.practice, request.member, request.placed_by
    row.arrived_at, row.key_digest, row.body_digest = request.arrived_at, request.key_digest, request.body_digest
    row.superseded, row.accepted, row.remarks, row.receipt = True, False, [], {}


def _as_fact(row: Bid, content: rules.Bid) -> SentBid:
    return SentBid(
        id=str(row.public_id),
        member=row.member.code,
        contract=row.contract,
        round=row.round,
        arrived_at=row.arrived_at,
        in_time=row.in_time,
        accepted=row.accepted,
        content=content,
        total=content.total,
        decided_at=row.decided_at,
    )
