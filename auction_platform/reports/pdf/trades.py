"""Trades in a PDF, and the confirmation that a member gets of its own (§19-20)."""

from collections.abc import Sequence
from decimal import Decimal

from django.utils.translation import gettext as _

from ...auctions.models import Auction
from ...market.models import Member, Side, TradingAccount
from ...market.templatetags.figures import day, moment, number
from ..record import Json
from . import text as styles
from .frame import Column, Story, document, facts, figure, grid, heading
from .text import text

FEES = ("trading_fee", "clearing_fee", "delivery_fee")


def trades_grid(trades: Sequence[Json]) -> Story:
    columns = [Column(_("Contract"), 1.3), Column(_("Member")), Column(_("Account"), 1.35), Column(_("Side"), 0.9)]
    columns += [figure(_("Contracts"), 1.1), figure(_("€/MWh"), 0.8), figure(_("MWh"), 1.05)]
    columns += [figure(_("Value, €"), 1.6), figure(_("Fees, €"), 1.3)]
    rows = (
        [
            *(trade[name] for name in ("contract", "member", "account")),
            Side(trade["side"]).label,
            *(number(trade[name]) for name in ("quantity", "price", "mwh", "value")),
            number(sum(Decimal(trade[fee]) for fee in FEES)),
        ]
        for trade in trades
    )
    yield from grid(columns, rows)


def confirmation(auction: Auction, member: Member, trades: Sequence[Json]) -> bytes:
    return document(_("Trade confirmation"), str(auction.pk), auction.practice, _story(auction, member, trades))


def _story(auction: Auction, member: Member, trades: Sequence[Json]) -> Story:
    yield text(_("Trade confirmation"), styles.TITLE)
    yield facts([(_("Member"), member), (_("Auction"), auction.name), (_("Ended"), moment(auction.ended_at))])
    yield from heading(_("Trades"))
    if auction.practice:
        yield text(_("A practice auction makes no trades."))
    elif trades or auction.has_ended:
        yield from trades_grid(trades)
    else:
        yield text(_("Trades are made when the auction ends."))
    for trade in trades:
        yield from heading(trade["contract"], minor=True, room=160)
        charged = _("%(amount)s €, at %(rate)s €/MWh")
        fees = (
            (label, charged % {"amount": number(trade[f"{fee}_fee"]), "rate": number(trade[f"{fee}_rate"])})
            for fee, label in (
                ("trading", _("Trading fee")),
                ("clearing", _("Clearing fee")),
                ("delivery", _("Physical delivery fee")),
            )
        )
        yield facts(
            [
                (_("Trade"), trade["id"]),
                (_("Account"), f"{trade['account']} ({TradingAccount.Settlement(trade['settlement']).label})"),
                (_("Trade date"), day(trade["trade_date"])),
                (_("Clearing date"), day(trade["clearing_date"])),
                *fees,
            ]
        )
