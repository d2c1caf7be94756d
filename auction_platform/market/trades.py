"""Turning firm results into trades."""

from collections.abc import Iterable, Mapping
from dataclasses import astuple, dataclass
from datetime import date, datetime
from decimal import Decimal
from typing import Any
from uuid import UUID

from ..journal.encoding import time_text
from ..rules.calendar import market_date
from ..rules.contracts import parse_contract
from ..rules.session import trade_and_clearing_dates
from .models import Fees, Trade, TradingAccount, trading_calendar


@dataclass(frozen=True)
class Fill:
    contract: str
    account: TradingAccount
    side: str
    quantity: int
    price: Decimal


def register_trades(auction_id: UUID, fills: Iterable[Fill], dated_at: datetime) -> dict[str, Any]:
    """Make the trades. Returns them for the journal, with what a verifier needs to check their dates."""
    calendar, fills = trading_calendar(), list(fills)
    trade_date, clearing_date = trade_and_clearing_dates(dated_at, calendar)
    # A lot can be final long before its auction ends. No trade is dated after its contract's last trading day.
    last_days = {fill.contract: parse_contract(fill.contract).last_trading_day(calendar) for fill in fills}
    trade_dates = {contract: min(trade_date, last_day) for contract, last_day in last_days.items()}
    trades = _make_trades(auction_id, fills, trade_dates, clearing_date)
    passed = {contract: day.isoformat() for contract, day in last_days.items() if day < trade_date}
    changed = calendar.changed_hours.get(market_date(dated_at))
    return {
        "trades": [trade.as_json() for trade in trades],
        "dated_at": time_text(dated_at),
        "changed_hours": changed and [clock.isoformat() for clock in astuple(changed)],
        "last_trading_days": passed or None,
    }


def _make_trades(
    auction_id: UUID, fills: Iterable[Fill], trade_dates: Mapping[str, date], clearing_date: date
) -> list[Trade]:
    fees = Fees.current()
    return Trade.objects.bulk_create(
        Trade(
            practice=False,
            auction_id=auction_id,
            contract=fill.contract,
            member=fill.account.member,
            account=fill.account,
            side=fill.side,
            quantity=fill.quantity,
            price=fill.price,
            mwh=fill.quantity * parse_contract(fill.contract).hours,
            trading_rate=fees.trading_rate,
            clearing_rate=fees.clearing_rate,
            delivery_rate=fees.delivery_rate
            if fill.account.settlement == TradingAccount.Settlement.PHYSICAL
            else Decimal(0),
            trade_date=trade_dates[fill.contract],
            clearing_date=clearing_date,
        )
        for fill in fills
    )
