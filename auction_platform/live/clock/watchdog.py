"""Behind the timers, each web process advances whatever is overdue."""

from datetime import timedelta

from django.utils import timezone

from ...auctions import lifecycle
from ...auctions.access_news import journal_what_waits
from ...auctions.kinds import KINDS
from ...auctions.models import Auction
from ..background import surviving
from .timers import DRAIN_RETRY, HORIZON, set_timer

ROUND_SECONDS = 0.5
GRACE = timedelta(milliseconds=250)  # the timer's head start


class Watchdog:
    def __init__(self) -> None:
        self._timed_to = timezone.now()

    def patrol(self) -> float:
        """Return the seconds until the next patrol."""
        now, draining = timezone.now(), False
        overdue = [auction_id for kind in KINDS.values() for auction_id in kind.secretly_due(now)]
        near = Auction.objects.filter(due_at__lt=now + HORIZON).order_by("practice", "due_at")
        for auction_id, due_at in list(near.values_list("pk", "due_at")):
            if due_at and due_at >= self._timed_to:
                set_timer(auction_id, due_at)
            if due_at and due_at <= now - GRACE:
                overdue.append(auction_id)
        for auction_id in overdue:
            with surviving(f"Advancing auction {auction_id}"):
                draining |= lifecycle.advance(auction_id)
        with surviving("Journalling changes of access"):
            journal_what_waits()
        self._timed_to = now + HORIZON
        return DRAIN_RETRY.total_seconds() if draining else ROUND_SECONDS
