"""The whole site's metrics, read from the database at each scrape: all that decides whether a phase may close."""

from collections.abc import Iterator, Mapping
from datetime import datetime

from django.db import Error as DatabaseError
from django.db.models import Count, Min, Q, Sum
from django.utils import timezone
from prometheus_client.core import GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.registry import Collector

from ...auctions.models import Auction, Status
from ...rules.outages import TOLERATED_OUTAGE
from ..models import Lateness, Service, Uptime
from .health import SILENT_AFTER, health

BUCKETS_MS = (5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000)


class SiteCollector(Collector):
    def collect(self) -> Iterator[Metric]:
        now = timezone.now()
        try:
            metrics = [*_health(), *_processes(now), *_auctions(now), _lateness()]
        except DatabaseError:
            metrics = []
        yield _gauge("database_up", "Whether this process can read the database.", bool(metrics))
        yield from metrics


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"auction_{name}", meaning, value)


def _gauges(name: str, meaning: str, label: str, values: Mapping[str, float]) -> Metric:
    family = GaugeMetricFamily(f"auction_{name}", meaning, labels=[label])
    for word, value in values.items():
        family.add_metric([word], value)
    return family


def _seconds_since(moment: datetime | None, now: datetime) -> float:
    return max(0, (now - (moment or now)).total_seconds())


def _health() -> Iterator[Metric]:
    state = health()
    yield _gauge("web_processes", "Web processes that can store bids.", state["web_processes"])
    yield _gauge("web_processes_hung", "Web processes that are frozen.", state["hung_processes"])
    yield _gauge("recent_failures", "Failures of web processes in ten minutes.", state["recent_failures"])
    yield _gauge("broker_up", "Whether every web process reaches the broker.", state["broker"])
    faults = dict.fromkeys(state["faults"], 1)
    yield _gauges("process_fault", "Why a web process takes no bids.", "fault", faults)
    if state["proxy"] is not None:
        yield _gauge("probe_up", "Whether the site reaches itself at PROBE_URL.", state["proxy"])


def _processes(now: datetime) -> Iterator[Metric]:
    services = list(Service.objects.filter(seen_at__gte=now - SILENT_AFTER))
    yield _gauge("workers", "Workers that answer the roll call.", sum(service.is_worker for service in services))
    offset_ms = max((service.clock_offset_ms for service in services), default=0)
    yield _gauge("clock_offset_seconds", "The farthest that a process's clock is off the database's.", offset_ms / 1000)
    shares = [(service.open_files or 0) / service.file_limit for service in services if service.file_limit]
    yield _gauge("open_files_ratio", "The most that a process uses of its file limit.", max(shares, default=0))
    beating = Uptime.objects.filter(beat_at__gte=now - TOLERATED_OUTAGE, stopped=False, broken=False)
    lag = _seconds_since(beating.aggregate(oldest=Min("drained_to"))["oldest"], now)
    yield _gauge("drain_lag_seconds", "How long ago the time is up to which every bid is known to be stored.", lag)


def _auctions(now: datetime) -> Iterator[Metric]:
    overdue = _seconds_since(Auction.objects.aggregate(first=Min("due_at"))["first"], now)
    yield _gauge("overdue_seconds", "How long an auction's step has been due and not taken.", overdue)
    shared = Auction.objects.filter(private_to=None)  # a member's own practice must wake nobody
    yield _gauge("running", "Auctions that are running.", shared.filter(status=Status.RUNNING).count())
    causes = shared.filter(status=Status.SUSPENDED).values_list("stop_cause").annotate(Count("pk"))
    yield _gauges("suspended", "Auctions that are suspended.", "cause", dict(causes))


def _lateness() -> Metric:
    within = {str(bound / 1000): Count("pk", filter=Q(microseconds__lte=bound * 1000)) for bound in BUCKETS_MS}
    counts = Lateness.objects.aggregate(**within, every=Count("pk"), total=Sum("microseconds", default=0))
    return HistogramMetricFamily(
        "auction_timer_lateness_seconds",
        "From the time when a step was due to its commit, draining and processing included.",
        buckets=[*((bound, counts[bound]) for bound in within), ("+Inf", counts["every"])],
        sum_value=counts["total"] / 1e6,
    )
