"""What goes with the correction of a seller's quantity in round 1 (§49c, §50)."""

from math import ceil

from django.utils.translation import gettext_noop

from ...auctions.changes import Change
from ...auctions.lifecycle import lengthen
from ...auctions.messaging import notify
from ...market.models import Member
from ...rules.cur.procedure.corrections import BidStaysReplaced, bid_that_would_return, time_lacking
from ..facts import facts_at, facts_of
from ..models import CurAuction, Lot


def leave_time_to_bid(change: Change[CurAuction]) -> None:
    """The extension is for all, and names no member and no reason."""
    if lacking := time_lacking(facts_at(change.auction, change.now)):
        seconds = ceil(lacking.total_seconds()) + 1  # a second for the news to reach the seller
        lengthen(change, seconds, reason="", cause="correction")
        notify(change, gettext_noop("The phase is extended by %(seconds)s seconds."), seconds=seconds)


def keep_replaced_bid_out(change: Change[CurAuction], lot: Lot, member: Member) -> None:
    if bid := bid_that_would_return(lot.contract, member.code, facts_of(change.auction)):
        change.enact(BidStaysReplaced(bid, member.code, lot.contract))
