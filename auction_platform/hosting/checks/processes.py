"""The site's processes, by what they last wrote of themselves, and Redis."""

from datetime import timedelta

from django.conf import settings
from django.db.models import F, Q
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from redis import Redis, RedisError
from redis.backoff import NoBackoff
from redis.retry import Retry

from ...auctions import clock
from ...live.models import Fault, Service
from ...live.monitoring.health import MAX_CLOCK_OFFSET_MS, SILENT_AFTER, health
from ..findings import Findings, good, unfit, warning

WAIT_SECONDS = 5
LEAST_FILE_LIMIT = 4096  # each socket and each request is a file, and 1,000 sellers need both
MOST_FILES_IN_USE = 0.8


def web_processes() -> Findings:
    state = health()
    if not state["web_processes"]:
        yield unfit(_("No web process can store a bid."), _("Start `%(program)s serve`, or read its log."))
    elif state["web_processes"] == 1:
        text = _("Only one web process can store bids, so a fault in it can suspend the auction.")
        yield warning(text, _("Run two or more behind the proxy."))
    else:
        yield good(_("%(count)s web processes can store bids."), count=state["web_processes"])
    if state["hung_processes"] or state["faults"]:
        yield unfit(_("A web process is frozen, or cannot take bids."), _("Read its log, and restart it."))
    if state["recent_failures"]:
        text = _("Failures in ten minutes: %(count)s")
        yield warning(text, _("Read the web processes' logs."), count=state["recent_failures"])


def redis() -> Findings:
    if not settings.REDIS_URL:
        yield good(_("None is set, so each web process keeps its own timers."))
        return
    remedy = _("Check that it runs, and check REDIS_URL.")
    limits = {"socket_connect_timeout": WAIT_SECONDS, "socket_timeout": WAIT_SECONDS}
    try:
        with Redis.from_url(settings.REDIS_URL, retry=Retry(NoBackoff(), 0), **limits) as client:
            client.ping()
    except (RedisError, OSError) as error:
        yield unfit(_("Redis cannot be used."), remedy, cause=error)
        return
    state = health()
    if state["web_processes"] and not state["broker"]:
        yield unfit(_("Redis answers here, but a web process cannot reach it."), remedy)
    else:
        yield good(_("Redis answers."))


def workers() -> Findings:
    if health()["workers"]:
        yield good(_("A worker answers."))
    elif settings.REDIS_URL:
        yield unfit(_("No worker answers."), _("Start `%(program)s worker`, or read its log."))
    else:
        yield unfit(_("No worker answers."), _("Start `%(program)s serve`, or read its log."))


def clocks() -> Findings:
    own_offset = abs(clock.offset()) // timedelta(milliseconds=1)
    offset = max(own_offset, health()["clock_offset_ms"] or 0)
    if offset > MAX_CLOCK_OFFSET_MS:
        text = _("A process's clock is %(offset)s ms off the database's.")
        yield unfit(text, _("Keep every host's clock by NTP."), offset=offset)
    else:
        yield good(_("No process's clock is more than %(limit)s ms off the database's."), limit=MAX_CLOCK_OFFSET_MS)


def file_limits() -> Findings:
    """The web processes' own, which need not be those of whoever asks."""
    running = Service.objects.filter(seen_at__gte=timezone.now() - SILENT_AFTER, is_worker=False)
    limits = [service.file_limit for service in running if service.file_limit]
    if not limits:
        yield warning(_("No web process has told its limit."), "")
        return
    remedy = _("Raise its hard limit: LimitNOFILE under systemd, or ulimits under Compose.")
    lowest = min(limits)
    if running.filter(Q(fault=Fault.FILES) | Q(open_files__gt=F("file_limit") * MOST_FILES_IN_USE)).exists():
        yield unfit(_("A web process is running out of files."), remedy)
    elif lowest < LEAST_FILE_LIMIT:
        yield warning(_("A web process may open only %(limit)s files."), remedy, limit=lowest)
    else:
        yield good(_("Every web process may open %(limit)s files or more."), limit=lowest)
