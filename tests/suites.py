"""Which suite each test is in, and which tests share a worker. docs/development.md describes the suites."""

import os
import shutil
from pathlib import Path

import pytest

from tests.support import servers

TESTS = Path(__file__).parent
MOST_WORKERS = 8
BROWSER_TESTS, DRILLS = TESTS / "browser", TESTS / "faults"
WAITING_FIXTURES = {"site", "upgraded", "cluster"}
DATABASE_FIXTURES = {"db", "transactional_db", "site", "own_site", "new_site"}


def pytest_addoption(parser):
    parser.addoption("--suite", choices=("quick", "postgresql", "full", "drills"), help="run only this suite's tests")


def pytest_configure(config):
    config.addinivalue_line("markers", "full(*programs): only in `make test-all`. It is skipped without the programs")
    config.addinivalue_line("markers", "each_back_end: uses the configured database, though through no usual fixture")
    config.addinivalue_line("markers", "once: uses the database, and is not worth running again on PostgreSQL")
    config.addinivalue_line("markers", "long: takes many seconds, so it starts early, and apart from its module")
    if config.option.suite == "quick":
        servers.Server.refusal = "`make test` starts no PostgreSQL or Redis. Mark this test @pytest.mark.full."


@pytest.hookimpl(optionalhook=True)
def pytest_xdist_auto_num_workers(config):
    """More workers than cores, since some wait for auctions' clocks. Each one costs seconds to start."""
    if "PYTEST_XDIST_AUTO_NUM_WORKERS" in os.environ:
        return None
    waiting = 1
    if config.option.suite == "full":
        waiting = 2
    if config.option.suite == "drills":
        waiting = 0  # a site rightly takes a busy machine for an outage
    return min(os.cpu_count() + waiting, MOST_WORKERS)


def is_full(item):
    if item.get_closest_marker("full") or "browser" in item.fixturenames:
        return True
    if item.path.is_relative_to(BROWSER_TESTS):
        return True
    return any(value is servers.Postgres or value is servers.Redis for value in vars(item.module).values())


def suites_of(item):
    if item.path.is_relative_to(DRILLS):
        return {"drills"}
    suites = {"quick"}
    if is_full(item):
        suites = {"full"}
    uses_database = DATABASE_FIXTURES & set(item.fixturenames) or item.get_closest_marker("each_back_end")
    if uses_database and "browser" not in item.fixturenames and not item.get_closest_marker("once"):
        suites.add("postgresql")
    return suites


def group_of(item, suite):
    """A group runs on one worker, so a module's fixtures and the shared site are each started once."""
    if suite != "full" and "site" in item.fixturenames:
        return "site"
    if item.get_closest_marker("long"):
        return f"{item.path.stem}-{item.name}"
    return "-".join(item.path.relative_to(TESTS).with_suffix("").parts)


def start_order(item):
    """What mostly waits starts first, so that its waiting is spent beside the others' work."""
    waits = WAITING_FIXTURES & set(item.fixturenames)
    return not waits, not item.get_closest_marker("long")


@pytest.hookimpl(wrapper=True)
def pytest_collection_modifyitems(config, items):
    suite = config.option.suite
    if suite:
        config.hook.pytest_deselected(items=[item for item in items if suite not in suites_of(item)])
        items[:] = [item for item in items if suite in suites_of(item)]
    for item in items:
        item.add_marker(pytest.mark.xdist_group(group_of(item, suite)))
    yield
    if suite:
        items.sort(key=start_order)


def pytest_runtest_setup(item):
    for marker in item.iter_markers("full"):
        for program in marker.args:
            if not shutil.which(program):
                pytest.skip(f"This needs {program} on PATH.")


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport(item):
    report = yield
    if report.skipped and (item.config.option.suite == "quick" or os.environ.get("CI") == "true"):
        report.outcome = "failed"
        report.longrepr = f"A skip is a failure in `make test` and in CI: {report.longrepr}"
    return report
