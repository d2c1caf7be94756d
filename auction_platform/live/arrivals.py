"""The stamps of bids that have reached this process and are not stored yet."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime

from django.utils import timezone

ARRIVED_AT = "auction_platform.arrived_at"  # the key in a request's META; no header can set it


class Arrivals:
    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._waiting: dict[object, datetime] = {}
        self._promised = datetime.min.replace(tzinfo=UTC)

    @contextmanager
    def stamp(self, reached_at: datetime | None = None) -> Iterator[datetime]:
        """Keep every deadline after the stamp from closing until the block is left."""
        ticket = object()
        with self._lock:
            stamp = self._waiting[ticket] = max(reached_at or timezone.now(), self._promised)
        try:
            yield stamp
        finally:
            with self._lock:
                del self._waiting[ticket]

    def oldest(self) -> datetime | None:
        with self._lock:
            return min(self._waiting.values(), default=None)

    def drained_to(self, read_to: datetime) -> datetime:
        """Promise that nothing stamped before the answer is waiting, and that nothing will be."""
        with self._lock:
            self._promised = min([read_to, *self._waiting.values()])
            return self._promised


arrivals = Arrivals()
