"""Prometheus metrics. Bids and sockets are this process's own, and `site_metrics` has the whole site's."""

from datetime import timedelta
from typing import Any

from prometheus_client import CollectorRegistry, Gauge, Histogram

from ..models import Lateness
from .site_metrics import BUCKETS_MS, SiteCollector

registry = CollectorRegistry()
registry.register(SiteCollector())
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
