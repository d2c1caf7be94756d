"""The end of an auction: firm results become trades, once (§19-20, §79)."""

from ...auctions import lifecycle
from ...auctions.changes import Change
from ...auctions.models import Status
from ...market.trades import Fill, register_trades
from ...rules.procedure.lifecycle import TradesMade
from ..models import Award, CurAuction


def finish(change: Change[CurAuction]) -> None:
    trade_firm_results(change)
    lifecycle.end(change, Status.FINISHED)


def trade_firm_results(change: Change[CurAuction]) -> None:
    auction = change.auction
    awards = Award.objects.filter(lot__auction=auction, lot__final=True, quantity__gt=0).select_related("lot")
    if auction.practice or not awards:
        return
    accounts = {
        one.member_id: one.account for one in auction.participants.select_related("account__member") if one.account
    }
    fills = [
        Fill(award.lot.contract, accounts[award.member_id], award.side, award.quantity, award.lot.price)
        for award in awards.order_by("pk")
        if award.lot.price is not None
    ]
    change.enact(TradesMade.from_content(register_trades(auction.pk, fills, change.now)))
