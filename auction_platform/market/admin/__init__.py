from . import calendar, fees, members, users

__all__ = ["calendar", "fees", "members", "users"]
