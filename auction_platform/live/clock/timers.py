"""Celery timers. The database holds the deadlines, so a timer may be lost, late or doubled."""

import logging
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from celery import shared_task
from django.utils import timezone
from kombu.exceptions import OperationalError

from ...auctions import lifecycle
from ...auctions.clock import ClockDisagrees
from ...auctions.models import Auction
from ...journal.keys import SigningKeyError

logger = logging.getLogger(__name__)
DRAIN_RETRY = timedelta(milliseconds=40)
# Redis hands out a task again every hour until it is run, so the watchdog sets far timers when they come near.
HORIZON = timedelta(minutes=30)
# A broker that is down must not hold up the request or the transaction that sets a timer.
_sender = ThreadPoolExecutor(1, thread_name_prefix="timers")


@shared_task(name="advance")
def advance(auction_id: str) -> None:
    try:
        if lifecycle.advance(UUID(auction_id)):
            set_timer(UUID(auction_id), _time_to_look_again(UUID(auction_id)))
    except ClockDisagrees as error:
        logger.warning("%s A web process will take this step.", str(error))
    except SigningKeyError as error:
        logger.warning("This worker cannot sign, so a web process will take this step. %s", error)


def _time_to_look_again(auction_id: UUID) -> datetime:
    """At once just after a deadline, since each web process beats at that moment. Later, a process is busy or hung."""
    now = timezone.now()
    just_due = Auction.objects.filter(pk=auction_id, due_at__range=(now - DRAIN_RETRY, now))
    return now if just_due.exists() else now + DRAIN_RETRY


def set_timer(auction_id: UUID, due_at: datetime | None, **signal: Any) -> None:
    if due_at and due_at < timezone.now() + HORIZON:
        _sender.submit(_send, auction_id, due_at, timezone.now())


def _send(auction_id: UUID, due_at: datetime, asked_at: datetime) -> None:
    if timezone.now() > max(due_at, asked_at) + timedelta(seconds=2):
        return  # queued behind a broker that was down; the watchdog has been there since
    try:
        advance.apply_async([str(auction_id)], eta=due_at, retry=False)
    except (OperationalError, OSError):
        logger.warning("The broker did not take a timer. The watchdog will advance auction %s.", auction_id)
