"""The state of the database, broker, workers and clocks, for the control room."""

from datetime import datetime, timedelta
from typing import TypedDict

from celery import shared_task
from django.utils import timezone
from kombu.exceptions import OperationalError

from ...auctions import clock
from ...rules.outages import TOLERATED_OUTAGE
from ..models import Reach, Service, Uptime
from . import open_files
from .fitness import fitness
from .heartbeat import process_name

CHECK_SECONDS = 3
SILENT_AFTER = timedelta(seconds=4 * CHECK_SECONDS)
RECENT_FAILURE = timedelta(minutes=10)
MAX_CLOCK_OFFSET_MS = 100
RECENTLY = timedelta(seconds=3)  # for what is looked at every second


class Health(TypedDict):
    web_processes: int
    recent_failures: int
    broker: bool
    workers: bool
    clock_offset_ms: int | None
    hung_processes: int
    faults: list[str]
    proxy: bool | None  # None if no process probes it
    proxy_failure: str | None


def _report(*, is_worker: bool, reaches_broker: bool) -> None:
    offset = clock.offset()
    now = timezone.now()
    if clock.site_clock.is_enforced:
        now -= offset  # or a process whose clock is behind would drop out of sight
    found = {
        "seen_at": now,
        "reaches_broker": reaches_broker,
        "clock_offset_ms": abs(offset) // timedelta(milliseconds=1),
        "open_files": open_files.in_use(),
        "file_limit": open_files.limit(),
        "fault": fitness.fault,
    }
    if not Service.objects.filter(name=process_name(), is_worker=is_worker).update(**found):
        Service.objects.filter(seen_at__lt=now - RECENT_FAILURE).delete()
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
    now = clock.site_clock.now()
    services = list(Service.objects.filter(seen_at__gte=now - SILENT_AFTER))
    web = [one for one in services if not one.is_worker]
    runs = list(
        Uptime.objects.filter(beat_at__gte=now - RECENT_FAILURE, stopped=False).values_list("beat_at", "broken")
    )
    up = sum(not broken and now - beat_at <= TOLERATED_OUTAGE for beat_at, broken in runs)
    offset = max((one.clock_offset_ms for one in services), default=0)
    proxy, proxy_failure = _proxy_health(now)
    return {
        "web_processes": up,
        "recent_failures": len(runs) - up,
        "broker": bool(web) and all(one.reaches_broker for one in web),
        "workers": any(one.is_worker for one in services),
        "clock_offset_ms": offset if offset > MAX_CLOCK_OFFSET_MS else None,
        "hung_processes": Uptime.objects.filter(hung_at__gte=now - RECENTLY, broken=False).count(),
        "faults": sorted({service.fault for service in web if service.fault}),
        "proxy": proxy,
        "proxy_failure": proxy_failure,
    }


def _proxy_health(now: datetime) -> tuple[bool | None, str | None]:
    """It is up if any process's latest probe came through."""
    latest = {run.process: run for run in Reach.objects.filter(until__gte=now - SILENT_AFTER).order_by("until")}
    if not latest:
        return None, None
    newest = max(latest.values(), key=lambda run: run.until)
    for run in latest.values():
        if not run.failure and newest.until - run.until < RECENTLY:
            return True, None
    return False, newest.failure
