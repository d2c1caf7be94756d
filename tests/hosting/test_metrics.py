"""The site's metrics follow what the watchdog judges, and the alert rules name only metrics that exist."""

import re
from datetime import timedelta

import pytest
import yaml
from django.db import OperationalError, connection
from django.utils import timezone

from auction_platform.live.models import Service, Uptime
from auction_platform.live.monitoring.metrics import registry
from tests.support.site import ROOT


@pytest.fixture
def scrape(client, settings):
    settings.METRICS_TOKEN = "sample"

    def figures():
        lines = client.get("/metrics", headers={"Authorization": "Bearer sample"}).text.splitlines()
        pairs = (line.removeprefix("auction_").rsplit(" ", 1) for line in lines if not line.startswith("#"))
        return {name: float(value) for name, value in pairs}

    return figures


def test_an_outage_shows_from_the_overdue_step_to_the_suspension(world, scrape):
    run = world.open(seconds=(0, 600, 0, 0, 0, 0)).wait(595)
    well = scrape()
    assert [well[name] for name in ("database_up", "web_processes", "running", "overdue_seconds")] == [1, 1, 1, 0]
    world.clock.shift(timedelta(seconds=17))  # with no heartbeat
    down = scrape()
    assert [down[name] for name in ("web_processes", "recent_failures", "overdue_seconds")] == [0, 1, 12]
    run.wait(1)
    after = scrape()
    assert [after[name] for name in ('suspended{cause="outage"}', "running", "overdue_seconds")] == [1, 0, 0]


def test_the_worst_process_gives_the_figure(world, scrape):
    now = timezone.now()
    well = {"seen_at": now, "reaches_broker": True, "clock_offset_ms": 3, "open_files": 10, "file_limit": 1000}
    ill = {"reaches_broker": False, "clock_offset_ms": 400, "open_files": 900, "fault": "clock"}
    Service.objects.create(name="well", is_worker=False, **well)
    Service.objects.create(name="ill", is_worker=False, **{**well, **ill})
    Service.objects.create(name="worker", is_worker=True, **well)
    Uptime.objects.create(process="ill", started_at=now, beat_at=now, drained_to=now - timedelta(seconds=7))
    expected = {"clock_offset_seconds": 0.4, "open_files_ratio": 0.9, "drain_lag_seconds": 7, "broker_up": 0}
    assert scrape().items() >= {**expected, "workers": 1, 'process_fault{fault="clock"}': 1}.items()


def test_without_the_database_a_process_still_gives_its_own_figures(db, scrape):
    def down(*query):
        raise OperationalError

    with connection.execute_wrapper(down):
        figures = scrape()
    assert (figures["database_up"], "sockets" in figures, "web_processes" in figures) == (0, True, False)


def test_the_alert_rules_and_the_manual_name_the_metrics_that_exist(db):
    offered = {metric.name for metric in registry.collect() if not metric.name.endswith("_created")}
    offered.add("auction_probe_up")  # only while probes are sent, as in test_doctor_on_servers.py
    (group,) = yaml.safe_load((ROOT / "deploy" / "prometheus-alerts.yml").read_text())["groups"]
    used = {
        name.removesuffix("_bucket") for rule in group["rules"] for name in re.findall(r"auction_\w+", rule["expr"])
    }
    assert used <= offered
    assert set(re.findall(r"`(auction_\w+)", (ROOT / "docs" / "monitoring.md").read_text())) == offered
