"""`make test`: the whole suite on SQLite, then whatever touches the database on PostgreSQL and Redis."""

import os
import subprocess
import sys

from tests.support.servers import Postgres, Redis

NO_TESTS_SELECTED = 5


def pytest(title, arguments, **variables):
    print(f"\n== {title} ==", flush=True)
    environment = {name: value for name, value in os.environ.items() if name not in ("DATABASE_URL", "REDIS_URL")}
    return subprocess.call([sys.executable, "-m", "pytest", "-q", *arguments], env={**environment, **variables})


def main(arguments):
    embedded = pytest("Embedded: SQLite and the memory broker", arguments)
    with Postgres() as postgres, Redis() as redis:
        urls = {"DATABASE_URL": postgres.url("postgres"), "REDIS_URL": redis.url}
        served = pytest("PostgreSQL and Redis", ["-m", "not once", *arguments], **urls)
    return embedded or (0 if arguments and served == NO_TESTS_SELECTED else served)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
