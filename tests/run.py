"""`make test`: everything on SQLite, and whatever touches the database on PostgreSQL and Redis too.

The browser and fault tests mostly wait for auctions' clocks, so they run beside the others.
"""

import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support.servers import Postgres, Redis

WAITING = ("tests/browser", "tests/faults")
NO_TESTS_SELECTED = 5


def pytest(title, arguments, *, show_progress=True, **variables):
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    command = [sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", *arguments]
    if show_progress:
        print(f"\n== {title} ==", flush=True)
    output = {} if show_progress else {"stdout": subprocess.PIPE, "stderr": subprocess.STDOUT, "text": True}
    return subprocess.run(command, env={**environment, **variables}, **output)


def on_both_databases(arguments):
    embedded = pytest("Embedded: SQLite and the memory broker", arguments).returncode
    with Postgres() as postgres, Redis() as redis:
        urls = {"DATABASE_URL": postgres.url("postgres"), "REDIS_URL": redis.url}
        served = pytest("PostgreSQL and Redis", ["-m", "not once", *arguments], **urls).returncode
    return embedded or (0 if served == NO_TESTS_SELECTED else served)


def main(arguments):
    if arguments:
        return on_both_databases(arguments)
    with ThreadPoolExecutor(len(WAITING)) as beside:
        waiting = {folder: beside.submit(pytest, folder, [folder], show_progress=False) for folder in WAITING}
        status = on_both_databases([f"--ignore={folder}" for folder in WAITING])
        for folder, running in waiting.items():
            print(f"\n== {folder} ==", flush=True)
            print(running.result().stdout, flush=True)
            status = status or running.result().returncode
    return status


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
