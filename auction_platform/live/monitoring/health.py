"""The state of the database, broker, workers and clocks, for the control room."""

from datetime import timedelta
from typing import TypedDict

from celery import shared_task
from django.db import connection
from django.utils import timezone
from kombu.exceptions import OperationalError

from ...rules.outages import TOLERATED_OUTAGE
from ..models import Service, Uptime
from .heartbeat import process_name

CHECK_SECONDS = 3
SILENT_AFTER = timedelta(seconds=4 * CHECK_SECONDS)
RECENT_FAILURE = timedelta(minutes=10)
MAX_CLOCK_OFFSET_MS = 100


class Health(TypedDict):
    web_processes: int
    recent_failures: int
    broker: bool
    workers: bool
    clock_offset_ms: int | None


def _clock_offset_ms() -> int:
    """The least that this clock can be off the database's, whatever the round trip took."""
    if connection.vendor != "postgresql":
        return 0
    with connection.cursor() as cursor:
        before = timezone.now()
        cursor.execute("SELECT clock_timestamp()")
        (theirs,) = cursor.fetchone()
        after = timezone.now()
    return int(max(before - theirs, theirs - after, timedelta()) // timedelta(milliseconds=1))


def _report(*, is_worker: bool, reaches_broker: bool) -> None:
    found = {"seen_at": timezone.now(), "reaches_broker": reaches_broker, "clock_offset_ms": _clock_offset_ms()}
    if not Service.objects.filter(name=process_name(), is_worker=is_worker).update(**found):
        Service.objects.filter(seen_at__lt=timezone.now() - RECENT_FAILURE).delete()
        Service.objects.update_or_create(name=process_name(), is_worker=is_worker, defaults=found)


@shared_task(name="answer_roll_call")
def answer_roll_call() -> None:
    _report(is_worker=True, reaches_broker=True)


def call_the_roll() -> float:
    """A worker proves itself the way that a timer would reach it."""
    try:
        answer_roll_call.apply_async(expires=SILENT_AFTER.total_seconds(), retry=False)
    except (OperationalError, OSError):
        _report(is_worker=False, reaches_broker=False)
    else:
        _report(is_worker=False, reaches_broker=True)
    return CHECK_SECONDS


def health() -> Health:
    now = timezone.now()
    services = list(Service.objects.filter(seen_at__gte=now - SILENT_AFTER))
    web = [one for one in services if not one.is_worker]
    runs = list(
        Uptime.objects.filter(beat_at__gte=now - RECENT_FAILURE, stopped=False).values_list("beat_at", "broken")
    )
    up = sum(not broken and now - beat_at <= TOLERATED_OUTAGE for beat_at, broken in runs)
    offset = max((one.clock_offset_ms for one in services), default=0)
    return {
        "web_processes": up,
        "recent_failures": len(runs) - up,
        "broker": bool(web) and all(one.reaches_broker for one in web),
        "workers": any(one.is_worker for one in services),
        "clock_offset_ms": offset if offset > MAX_CLOCK_OFFSET_MS else None,
    }
