"""Noticing that the database has gone back, as when a standby is promoted without the last commits."""

import threading
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any
from uuid import UUID

from django.db import connection
from django.utils import timezone

from ...auctions.lost_records import note_database_went_back
from ...auctions.models import LIVE, Auction
from ...journal.models import Entry
from ..models import Uptime
from ..monitoring.heartbeat import Timeline

REMEMBERED_FOR = timedelta(minutes=10)
TIMELINE = """
SELECT left(pg_walfile_name(pg_current_wal_lsn()), 8), current_setting('synchronous_standby_names') <> ''
"""


@dataclass(frozen=True)
class Head:
    """The last entry that this process has added to an auction's journal."""

    sequence: int
    hash: str
    at: datetime


class History:
    def __init__(self) -> None:
        self._timeline = Timeline()
        self._lock = threading.Lock()
        self._heads: dict[UUID, Head] = {}

    def remember(self, auction_id: UUID, head: tuple[int, str], **signal: Any) -> None:
        if not self._timeline.name:
            return  # only a web process on PostgreSQL checks
        with self._lock:
            known = self._heads.get(auction_id)
            if known is None or known.sequence < head[0]:
                self._heads[auction_id] = Head(*head, at=timezone.now())

    def check(self) -> Timeline:
        """Call before each heartbeat, so that no phase closes on a database that has not been checked."""
        if connection.vendor == "postgresql":
            self._check_timeline()
            self._check_heads()
        return self._timeline

    def _check_timeline(self) -> None:
        """This holds even if every process has been restarted, and remembers nothing."""
        with connection.cursor() as cursor:
            cursor.execute(TIMELINE)
            timeline = Timeline(*cursor.fetchone())
        if timeline.name != self._timeline.name:
            last = Uptime.objects.order_by("beat_at").last()
            if last and last.timeline not in ("", timeline.name) and not last.synchronous:
                for auction in Auction.objects.filter(status__in=LIVE):
                    note_database_went_back(auction, since=last.beat_at)
        self._timeline = timeline

    def _check_heads(self) -> None:
        with self._lock:
            heads = dict(self._heads)
        if not heads:
            return
        sequences = {head.sequence for head in heads.values()}
        kept = set(Entry.objects.filter(auction_id__in=heads, sequence__in=sequences).values_list("hash", flat=True))
        for auction_id, head in heads.items():
            if head.hash not in kept:
                self._report(auction_id, head)
            elif timezone.now() - head.at > REMEMBERED_FOR:
                self._forget(auction_id, head)

    def _report(self, auction_id: UUID, head: Head) -> None:
        auction = Auction.objects.filter(pk=auction_id).first()
        if auction:  # or it was a practice auction that its owner has erased
            note_database_went_back(auction, since=head.at)
        self._forget(auction_id, head)

    def _forget(self, auction_id: UUID, head: Head) -> None:
        with self._lock:
            if self._heads.get(auction_id) == head:
                del self._heads[auction_id]


history = History()
