"""Work beside the requests: threads that repeat, and database calls from the event loop."""

import asyncio
import logging
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Executor
from contextlib import contextmanager
from typing import ParamSpec, TypeVar

from django.db import InterfaceError, OperationalError, close_old_connections, connections

from ..auctions.clock import ClockDisagrees

logger = logging.getLogger(__name__)
RETRY_SECONDS = 0.5
Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")


@contextmanager
def surviving(what: str) -> Iterator[None]:
    """Log a failure and go on, with a sound database connection next time."""
    try:
        yield
    except ClockDisagrees:
        pass  # the heartbeat says so, once
    except (OperationalError, InterfaceError) as error:
        logger.warning("%s: the database did not answer (%s).", what, type(error).__name__)
    except Exception:
        logger.exception("%s failed.", what)
    finally:
        close_old_connections()


class Repeater:
    """Calls work again and again on a thread of its own. Work returns the seconds until its next turn."""

    def __init__(self, name: str, work: Callable[[], float]) -> None:
        self._work = work
        self._stopping = threading.Event()
        self._thread = threading.Thread(target=self._repeat, name=name, daemon=True)
        self._thread.start()

    def stop(self) -> None:
        self._stopping.set()
        self._thread.join(timeout=10)

    def _repeat(self) -> None:
        pause = 0.0
        while not self._stopping.wait(pause):
            pause = RETRY_SECONDS
            with surviving(self._thread.name):
                pause = self._work()
        connections.close_all()


async def in_thread(
    threads: Executor, work: Callable[Arguments, Result], *args: Arguments.args, **kwargs: Arguments.kwargs
) -> Result:
    def run() -> Result:
        try:
            return work(*args, **kwargs)
        finally:
            close_old_connections()

    return await asyncio.get_running_loop().run_in_executor(threads, run)
