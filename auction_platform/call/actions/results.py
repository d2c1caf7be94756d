"""The operator validates the result, and only then are there trades (§28-29)."""

from decimal import Decimal

from django.utils.translation import gettext as _

from ...auctions import lifecycle
from ...auctions.changes import Change, changing
from ...auctions.models import Status
from ...auctions.refusals import Refused, require_status
from ...market.models import User
from ...market.trades import Fill, register_trades
from ...rules.call.ending import GRAIN
from ...rules.call.orders import book_of, positions
from ..models import CallAuction, Phase


def validate(auction: CallAuction, actor: User) -> None:
    with changing(auction, actor) as change:
        require_status(change.auction, Status.RUNNING)
        if change.auction.phase != Phase.VALIDATION:
            raise Refused("no_result_yet", _("The price has not been fixed yet."))
        make_firm(change)


def make_firm(change: Change[CallAuction]) -> None:
    change.record("result_validated")
    if not change.auction.practice:
        _register_trades(change)
    lifecycle.end(change, Status.FINISHED)


def _register_trades(change: Change[CallAuction]) -> None:
    auction = change.auction
    if not (auction.result and auction.result["quantity"] and auction.call_ended_at):
        return
    traded = positions(book_of(auction.instructions.accepted()).values(), auction.result["fills"])
    if auction.block:  # §24
        change.record(
            "instrumental_trades_cancelled",
            product=auction.block["instrumental_product"],
            trades=[{"member": member, "side": side, "quantity": quantity} for member, side, quantity in traded],
        )
    places = auction.participants.select_related("member", "account__member")
    accounts = {one.member.code: one.account for one in places if one.account}
    fills = [
        Fill(contract, accounts[member], side, quantity, Decimal(auction.result["price"]))
        for contract in auction.contracts
        for member, side, quantity in traded
    ]
    # The dates are those of the call's last instant, however long validation takes.
    change.record("trades_made", **register_trades(auction.pk, fills, auction.call_ended_at - GRAIN))
