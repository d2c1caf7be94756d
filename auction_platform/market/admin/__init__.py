from . import calendar, fees, members, prices, users

__all__ = ["calendar", "fees", "members", "prices", "users"]
