import os
from contextlib import nullcontext

import pytest
import time_machine
from django.db import connection
from hypothesis import HealthCheck, settings

from auction_platform.journal.guards import TRIGGERS, permanent_models
from tests.support.servers import Redis, new_database
from tests.support.site import Site
from tests.support.world import MONDAY, World

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        uses_database = {"db", "transactional_db", "site", "own_site", "new_site"} & set(item.fixturenames)
        if not uses_database or "browser" in item.fixturenames:
            item.add_marker(pytest.mark.once)


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("CI") == "true":
        report.outcome, report.longrepr = "failed", f"A skip is a failure in CI: {report.longrepr}"
    return report


@pytest.fixture(autouse=True)
def plain_csrf_tokens(monkeypatch):
    """Every page has one, and random letters could spell a member's code or tell two equal pages apart."""
    monkeypatch.setattr("django.middleware.csrf._get_new_csrf_string", lambda: "q" * 32)


@pytest.fixture
def world(db):
    with time_machine.travel(MONDAY.timestamp(), tick=False) as clock:
        yield World(clock)


@pytest.fixture
def committed_world(transactional_db):
    """For tests with threads, which see only what is committed."""
    with time_machine.travel(MONDAY.timestamp(), tick=False) as clock:
        yield World(clock)
    # The guards would refuse to empty the tables. Emptying them installs the guards again.
    with connection.cursor() as cursor:
        for table in (model._meta.db_table for model in permanent_models()):
            for event in TRIGGERS[connection.vendor]:
                cursor.execute(
                    f"DROP TRIGGER {table}_no_{event}" + (f" ON {table}" if connection.vendor == "postgresql" else "")
                )


def _site_on_configured_database(folder, **options):
    server = os.environ.get("DATABASE_URL")
    with Redis() if server else nullcontext() as redis:  # its own, so that no other site's worker takes its timers
        urls = {"DATABASE_URL": new_database(server), "REDIS_URL": redis.url} if server else {}
        with Site(folder, **urls, **options) as site:
            yield site


@pytest.fixture
def new_site(tmp_path):
    """An empty site with no process started, embedded or on PostgreSQL and Redis as the test run is."""
    yield from _site_on_configured_database(tmp_path)


def _running_demo(folder):
    for demo in _site_on_configured_database(folder):
        demo.web()
        if "REDIS_URL" in demo.variables:
            demo.worker()
        yield demo


@pytest.fixture(scope="session")
def site(tmp_path_factory):
    """A running demo that tests share, each with auctions of its own."""
    yield from _running_demo(tmp_path_factory.mktemp("site"))


@pytest.fixture(scope="module")
def own_site(tmp_path_factory):
    """For a module that reads whole lists, which on the shared site have whatever other tests typed."""
    yield from _running_demo(tmp_path_factory.mktemp("site"))
