"""Whether the journal's trades are those that the firm results call for (Circular 01/2019 §9, §19-20)."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, fields
from datetime import date, datetime, time
from decimal import Decimal

from ..rules.amounts import amount
from ..rules.calendar import Calendar, Hours, market_date
from ..rules.contracts import parse_contract
from ..rules.session import trade_and_clearing_dates
from .record import Entry, Json, NotSound, require


@dataclass(frozen=True)
class Fill:
    contract: str
    member: str
    account: str
    side: str
    quantity: int
    price: str

    def __str__(self) -> str:
        return f"{self.member} to {self.side} {self.quantity} of {self.contract} at {self.price} on {self.account}"


def check_fills(trades: Iterable[Json], due: Iterable[Fill]) -> None:
    made = Counter(Fill(**{field.name: trade[field.name] for field in fields(Fill)}) for trade in trades)
    owed = Counter(due)
    for fill in made - owed:
        raise NotSound(f"no result calls for the trade for {fill}")
    for fill in owed - made:
        raise NotSound(f"the trade for {fill} is missing")


def check_amounts_and_dates(entry: Entry, dated_at: datetime, may_be_late: bool = True) -> None:
    """may_be_late is for the first edition of the rules, which could date a trade after its last trading day."""
    # The operator's closures are not in the journal, and can only put a date later.
    changed = entry.content.get("changed_hours")
    calendar = Calendar(
        changed_hours={market_date(dated_at): Hours(*map(time.fromisoformat, changed))} if changed else {}
    )
    earliest = trade_and_clearing_dates(dated_at, calendar)
    passed = entry.content.get("last_trading_days") or {}
    for trade in entry.content["trades"]:
        which = f"the trade of {trade['member']} in {trade['contract']}"
        mwh = trade["quantity"] * parse_contract(trade["contract"]).hours
        due = {"mwh": mwh, "value": str(amount(mwh, Decimal(trade["price"])))}
        for fee in ("trading", "clearing", "delivery"):
            charged = fee != "delivery" or trade["settlement"] == "physical"
            due[f"{fee}_fee"] = str(amount(mwh, Decimal(trade[f"{fee}_rate"] if charged else 0)))
        for name, value in due.items():
            require(trade[name] == value, f"{which} has {name} {trade[name]}, and the rules give {value}")
        traded, cleared = date.fromisoformat(trade["trade_date"]), date.fromisoformat(trade["clearing_date"])
        last_day = parse_contract(trade["contract"]).last_trading_day(calendar)
        if trade["contract"] in passed:
            require(traded == date.fromisoformat(passed[trade["contract"]]) <= last_day, f"{which} is misdated")
        require(may_be_late or traded <= last_day, f"{which} is dated after the contract's last trading day")
        in_order = (
            (trade["contract"] in passed or earliest[0] <= traded) and traded <= cleared and earliest[1] <= cleared
        )
        on_open_days = calendar.is_trading_day(traded) and calendar.is_trading_day(cleared)
        require(in_order and on_open_days, f"{which} has dates that §20 does not allow")
