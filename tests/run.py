"""`make test`: everything on SQLite, and whatever touches the database on PostgreSQL and Redis too."""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support.servers import Postgres, Redis

# These mostly wait for auctions' clocks, so they run beside the others.
WAITING = ("tests/browser", "tests/faults")
# These take half the time on PostgreSQL, so they get a core of their own there.
SEARCHING = ("tests/secrecy", "tests/test_api_schema.py")
NO_TESTS_SELECTED = 5


def pytest(title, arguments, *, show_progress=True, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    if show_progress:
        print(f"\n== {title} ==", flush=True)
    output = {} if show_progress else {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, env={**environment, **variables}, **output)


def on_sqlite(arguments):
    return pytest("Embedded: SQLite and the memory broker", arguments)


def on_postgresql(arguments, **options):
    with Postgres() as postgres, Redis() as redis:
        urls = {"DATABASE_URL": postgres.url("postgres"), "REDIS_URL": redis.url}
        return pytest("PostgreSQL and Redis", ["-m", "not once", *arguments], **options, **urls)


def without(paths):
    return [f"--ignore={path}" for path in paths]


def run_some(arguments):
    embedded, served = on_sqlite(arguments).returncode, on_postgresql(arguments).returncode
    return embedded or (0 if served == NO_TESTS_SELECTED else served)


def run_all():
    with ThreadPoolExecutor(len(WAITING)) as pool:
        beside = {folder: pool.submit(pytest, folder, [folder], show_progress=False) for folder in WAITING}
        runs = [on_sqlite(without(WAITING))]
        beside[f"PostgreSQL and Redis: {' '.join(SEARCHING)}"] = pool.submit(
            on_postgresql, SEARCHING, show_progress=False
        )
        runs.append(on_postgresql(without(WAITING + SEARCHING)))
        for title, running in beside.items():
            runs.append(running.result())
            print(f"\n== {title} ==\n{runs[-1].stdout}", flush=True)
    return any(run.returncode for run in runs)


if __name__ == "__main__":
    sys.exit(run_some(sys.argv[1:]) if sys.argv[1:] else run_all())
