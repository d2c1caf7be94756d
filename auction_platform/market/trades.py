"""Turning firm results into trades."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from uuid import UUID

from ..rules.contracts import parse_contract
from .models import Fees, Trade, TradingAccount


@dataclass(frozen=True)
class Fill:
    contract: str
    account: TradingAccount
    side: str
    quantity: int
    price: Decimal


def make_trades(auction_id: UUID, fills: Iterable[Fill], trade_date: date, clearing_date: date) -> list[Trade]:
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
            trade_date=trade_date,
            clearing_date=clearing_date,
        )
        for fill in fills
    )
