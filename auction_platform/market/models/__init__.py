from .calendar import ChangedHours, Closure, trading_calendar
from .identity import SiteIdentity
from .members import Member, TradingAccount
from .prices import MarketPrice
from .trades import Fees, Side, Trade
from .users import ApiToken, Role, User

__all__ = [
    "ApiToken",
    "ChangedHours",
    "Closure",
    "Fees",
    "MarketPrice",
    "Member",
    "Role",
    "Side",
    "SiteIdentity",
    "Trade",
    "TradingAccount",
    "User",
    "trading_calendar",
]
