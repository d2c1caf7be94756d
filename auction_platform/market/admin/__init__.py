from . import calendar, fees, members, prices

__all__ = ["calendar", "fees", "members", "prices"]
