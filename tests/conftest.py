import gc

import pytest
import time_machine
from django.db import connection
from hypothesis import HealthCheck, settings

from auction_platform.journal.guards import TRIGGERS, permanent_models
from tests.support.backends import configured_back_end
from tests.support.site import Site
from tests.support.world import MONDAY, World

pytest_plugins = ["tests.suites"]
Site.demo_settings = "tests.support.demo_settings"  # here, so that the benchmarks keep the real ones

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")


def pytest_collection_finish():
    """Collecting garbage would otherwise go through everything that was imported, again and again."""
    gc.freeze()
    gc.set_threshold(50_000, 20, 20)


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
    with configured_back_end() as urls, Site(folder, **urls, **options) as site:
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
