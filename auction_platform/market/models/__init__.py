from .calendar import Closure, trading_calendar
from .members import Member, TradingAccount
from .trades import Fees, Side, Trade
from .users import ApiToken, Role, User

__all__ = [
    "ApiToken",
    "Closure",
    "Fees",
    "Member",
    "Role",
    "Side",
    "Trade",
    "TradingAccount",
    "User",
    "trading_calendar",
]
