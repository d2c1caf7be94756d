"""The operator validates the result, and only then are there trades (§28-29)."""

from decimal import Decimal

from ...auctions import lifecycle
from ...auctions.changes import Change, changing
from ...auctions.models import Status
from ...market.models import User
from ...market.trades import Fill, register_trades
from ...rules.call.ending import GRAIN
from ...rules.call.procedure.results import ResultValidated, instrumental_trades, traded
from ...rules.procedure.lifecycle import TradesMade
from ..facts import facts_of
from ..models import CallAuction


def validate(auction: CallAuction, actor: User) -> None:
    with changing(auction, actor) as change:
        make_firm(change)


def make_firm(change: Change[CallAuction]) -> None:
    change.enact(ResultValidated())
    _register_trades(change)
    lifecycle.end(change, Status.FINISHED)


def _register_trades(change: Change[CallAuction]) -> None:
    auction, facts = change.auction, facts_of(change.auction)
    positions = traded(facts)
    if not (positions and auction.result and auction.call_ended_at):
        return
    if cancellation := instrumental_trades(facts):
        change.enact(cancellation, facts)
    places = auction.participants.select_related("member", "account__member")
    accounts = {place.member.code: place.account for place in places if place.account}
    fills = [
        Fill(contract, accounts[member], side, quantity, Decimal(auction.result["price"]))
        for contract in auction.contracts
        for member, side, quantity in positions
    ]
    # The dates are those of the call's last instant, however long validation takes.
    change.enact(TradesMade.from_content(register_trades(auction.pk, fills, auction.call_ended_at - GRAIN)), facts)
