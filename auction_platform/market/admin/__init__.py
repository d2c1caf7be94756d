from . import calendar, fees, members, prices, record, tokens, users

__all__ = ["calendar", "fees", "members", "prices", "record", "tokens", "users"]
