import os
from contextlib import contextmanager

from tests.support.servers import Redis, new_database


@contextmanager
def configured_back_end():
    """The variables of a new site: none for an embedded one, or its own database and Redis, as the test run is."""
    server = os.environ.get("DATABASE_URL")
    if not server:
        yield {}
        return
    with Redis() as redis:  # its own, so that no other site's worker takes its timers
        yield {"DATABASE_URL": new_database(server), "REDIS_URL": redis.url}
