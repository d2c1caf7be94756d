"""Prometheus metrics. Bids and sockets are this process's own; timer lateness is the whole site's."""

from collections.abc import Iterator
from datetime import timedelta
from typing import Any

from django.db.models import Count, Q, Sum
from prometheus_client import CollectorRegistry, Gauge, Histogram
from prometheus_client.core import HistogramMetricFamily
from prometheus_client.registry import Collector

from ..models import Lateness

BUCKETS_MS = (5, 10, 25, 50, 100, 250, 500, 1000, 2500, 5000, 10_000)

registry = CollectorRegistry()
bid_latency = Histogram(
    "auction_bid_latency_seconds",
    "From a bid's last byte to its answer.",
    buckets=[bound / 1000 for bound in BUCKETS_MS],
    registry=registry,
)
sockets = Gauge("auction_sockets", "Open WebSockets.", registry=registry)


def note_lateness(late_by: timedelta | None, **signal: Any) -> None:
    if late_by is not None:
        Lateness.objects.create(microseconds=late_by // timedelta(microseconds=1))


class _LatenessCollector(Collector):
    def collect(self) -> Iterator[HistogramMetricFamily]:
        within = {str(bound / 1000): Count("pk", filter=Q(microseconds__lte=bound * 1000)) for bound in BUCKETS_MS}
        counts = Lateness.objects.aggregate(**within, every=Count("pk"), total=Sum("microseconds", default=0))
        yield HistogramMetricFamily(
            "auction_timer_lateness_seconds",
            "From the time when a step was due to its commit, draining and processing included.",
            buckets=[*((bound, counts[bound]) for bound in within), ("+Inf", counts["every"])],
            sum_value=counts["total"] / 1e6,
        )


registry.register(_LatenessCollector())
