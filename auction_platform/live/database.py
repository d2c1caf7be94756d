"""Time limits on a running process's connections to PostgreSQL, so that nothing waits for a frozen part for ever."""

import secrets
import threading
import time
from collections import defaultdict
from collections.abc import Generator
from dataclasses import dataclass
from typing import Any

import psycopg
from django.db import connection

from ..auctions.clock import site_clock

# Names this process's sessions in pg_stat_activity. A restarted container has its old host name and pid.
SESSION_NAME = f"auction-platform {secrets.token_hex(8)}"
SERVER_LIMITS = {
    "idle_in_transaction_session_timeout": "8s",  # how long a frozen process can keep an auction locked
    "lock_timeout": "20s",
    "statement_timeout": "25s",
    # The sessions of a machine that has vanished end too.
    "tcp_keepalives_idle": "5",
    "tcp_keepalives_interval": "2",
    "tcp_user_timeout": "15s",
}
SILENT_SERVER_SECONDS = 5  # the heartbeat gets an answer every second from a server that is alive
LONGEST_WAIT_SECONDS = 27  # a commit that waits for a standby ignores statement_timeout


@dataclass
class _Server:
    """In seconds of the monotonic clock."""

    answered_at: float = 0.0
    given_up_at: float = 0.0


_servers: dict[tuple[bytes, bytes], _Server] = defaultdict(_Server)


class BoundedConnection(psycopg.Connection):
    """A frozen server enforces no limit, and its kernel keeps the connection alive, so the client has limits too."""

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._opened_at = time.monotonic()
        self._server = _servers[self.pgconn.host, self.pgconn.port]

    def wait(self, gen: Any, *args: Any, **kwargs: Any) -> Any:
        return super().wait(self._bounded(gen), *args, **kwargs)

    def _bounded(self, steps: Generator[Any, Any, Any]) -> Generator[Any, Any, Any]:
        """psycopg resumes this ten times a second, with nothing ready, for as long as the server says nothing."""
        began_at = time.monotonic()
        try:
            awaited = next(steps)
            while True:
                ready = yield awaited
                if not ready and self._has_waited_enough(began_at):
                    # Closed, never cancelled: a cancelled commit reports success before the standby has it.
                    self.pgconn.finish()
                    raise psycopg.OperationalError("The database did not answer in time.")
                awaited = steps.send(ready)
        except StopIteration as finished:
            self._server.answered_at = time.monotonic()
            return finished.value

    def _has_waited_enough(self, began_at: float) -> bool:
        now, server = time.monotonic(), self._server
        if self._opened_at < server.given_up_at:
            return True
        if now - max(began_at, server.answered_at) > SILENT_SERVER_SECONDS:
            server.given_up_at = now
            # Or each idle connection would be found dead by a caller, with a longer pause after each.
            threading.Thread(target=_check_pool, name="pool check", daemon=True).start()
            return True
        return now - began_at > LONGEST_WAIT_SECONDS


def _check_pool() -> None:
    connection.pool.check()  # type: ignore[attr-defined]


def enter_service() -> None:
    """From here on every wait has a limit, and the database's clock decides. Migrations come before, with no limit."""
    site_clock.is_enforced = True
    connection.close()
    if connection.vendor != "postgresql":
        return
    connection.close_pool()  # type: ignore[attr-defined]
    options = connection.settings_dict["OPTIONS"]
    limits = " ".join(f"-c {name}={value}" for name, value in SERVER_LIMITS.items())
    options["options"] = f"{limits} {options.get('options', '')}"  # DATABASE_URL's own come last, and so prevail
    options["application_name"] = SESSION_NAME
    options["pool"]["connection_class"] = BoundedConnection
