"""The sockets of one process that follow one auction, and the views that each was last sent."""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Awaitable, Callable, Collection
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from uuid import UUID

import orjson
from django.db import Error as DatabaseError
from django.utils import translation

from ...auctions.clock import site_clock
from ...auctions.kinds import Viewer, kind_of, specific
from ...auctions.models import Auction
from ...journal.encoding import time_text
from ..background import in_thread
from .credentials import Credential

logger = logging.getLogger(__name__)
view_threads = ThreadPoolExecutor(2, thread_name_prefix="views")
Reader = tuple[Viewer, str]  # and the language


@dataclass(eq=False)
class Follower:
    reader: Reader
    credential: Credential
    send: Callable[[str], Awaitable[None]]
    close: Callable[[], Awaitable[None]]
    sent: str = ""


class Audience:
    def __init__(self, auction_id: UUID) -> None:
        self.auction_id = auction_id
        self.followers: set[Follower] = set()
        self.revision = -1  # every change up to this one has been, or is about to be, sent
        self._stale: set[Follower] = set()
        self._sending: asyncio.Task[None] | None = None

    def changed(self, revision: int, members: Collection[int] | None) -> None:
        """News of one change, which concerns these members and the overseers, or everyone."""
        if members is None:
            self.revision = max(self.revision, revision)
            self.refresh(self.followers)
            return
        if revision == self.revision + 1:
            self.revision = revision
        # Overseers' views are the largest, so in a rush they wait for the next second's refresh.
        self.refresh([one for one in self.followers if one.reader[0].member_id in members])

    def found_at(self, revision: int) -> None:
        """What the database says. Overseers see who is connected, which changes without a revision."""
        if revision != self.revision:
            self.changed(revision, None)
        else:
            self.refresh([one for one in self.followers if one.reader[0].oversees])

    def refresh(self, followers: Collection[Follower]) -> None:
        self._stale.update(followers)
        if self._stale and (self._sending is None or self._sending.done()):
            self._sending = asyncio.create_task(self._send_stale())

    async def _send_stale(self) -> None:
        """One pass at a time, so that no view overtakes a newer one."""
        while followers := self._stale & self.followers:
            self._stale = set()
            try:
                views = await in_thread(view_threads, _build, self.auction_id, {one.reader for one in followers})
            except Exception as error:
                self.revision = -1  # the next look at the database tries again
                expected = isinstance(error, DatabaseError | Auction.DoesNotExist)
                logger.warning("No views of %s: %s", self.auction_id, type(error).__name__, exc_info=not expected)
                return
            opening = f'{{"type":"view","view":{{"server_time":"{time_text(site_clock.now())}",'
            for one in followers & self.followers:
                # An unchanged view is not sent, or its coming would tell that a rival had acted.
                if (view := views[one.reader]) != one.sent:
                    one.sent = view
                    await one.send(f"{opening}{view[1:]}}}")
        self._stale = set()


def _build(auction_id: UUID, readers: Collection[Reader]) -> dict[Reader, str]:
    auction = specific(Auction.objects.get(pk=auction_id))
    by_language = defaultdict(list)
    for viewer, language in readers:
        by_language[language].append(viewer)
    built = {}
    for language, viewers in by_language.items():
        with translation.override(language):
            for viewer, view in kind_of(auction).views(auction, viewers).items():
                built[viewer, language] = orjson.dumps(view).decode()
    return built
