"""One subscription for the whole process, with the fan-out in memory."""

import asyncio
import json
import logging
from collections.abc import Awaitable, Callable, Collection
from uuid import UUID

from channels.layers import get_channel_layer
from django.db import Error as DatabaseError

from ...access.sessions import keep_signed_in
from ...auctions.clock import site_clock
from ...auctions.models import Auction
from ...journal.encoding import time_text
from ..background import in_thread
from . import presence
from .audience import Audience, Follower, view_threads
from .credentials import Credential, still_valid
from .push import GROUP

logger = logging.getLogger(__name__)


class Hub:
    def __init__(self) -> None:
        self.audiences: dict[UUID, Audience] = {}
        self._tasks: list[asyncio.Task[None]] = []
        self._channel = ""
        self._is_blind = False

    def start(self) -> None:
        chores = (
            (self._listen, 1.0),
            (self._renew_subscription, 1.0),
            (self._look_for_changes, 0.5),
            (self._check_sign_ins, 1.0),
            (self._keep_alive, 1.0),
        )
        self._tasks = [asyncio.create_task(_repeat(chore, pause)) for chore, pause in chores]

    def stop(self) -> None:
        for task in self._tasks:
            task.cancel()

    def join(self, auction_id: UUID, follower: Follower) -> None:
        audience = self.audiences.setdefault(auction_id, Audience(auction_id))
        audience.followers.add(follower)
        audience.refresh([follower])
        _note_presence(auction_id, [follower])

    def leave(self, auction_id: UUID, follower: Follower) -> None:
        if audience := self.audiences.get(auction_id):
            audience.followers.discard(follower)
            if not audience.followers:
                del self.audiences[auction_id]

    def followers(self) -> list[tuple[UUID, Follower]]:
        return [(auction_id, one) for auction_id, audience in self.audiences.items() for one in audience.followers]

    def socket_count(self) -> int:
        return sum(len(audience.followers) for audience in self.audiences.values())

    async def _renew_subscription(self) -> None:
        """Whether or not news comes: the in-memory layer forgets a subscription after a day."""
        if self._channel:
            await get_channel_layer().group_add(GROUP, self._channel)

    async def _listen(self) -> None:
        layer = get_channel_layer()
        self._channel = self._channel or await layer.new_channel()
        await layer.group_add(GROUP, self._channel)
        while True:
            news = await layer.receive(self._channel)
            if audience := self.audiences.get(UUID(news["auction"])):
                audience.changed(news["revision"], news["members"])

    async def _look_for_changes(self) -> None:
        if not (audiences := dict(self.audiences)):
            return
        known = {auction_id: audience.revision for auction_id, audience in audiences.items()}
        try:
            revisions = await in_thread(view_threads, _revisions, list(audiences))
        except DatabaseError:
            self._is_blind = True
            raise
        self._is_blind = False
        for auction_id, audience in audiences.items():
            if auction_id not in revisions:
                await self._close([(auction_id, one) for one in audience.followers])
            elif revisions[auction_id] >= audience.revision or known[auction_id] == audience.revision:
                audience.found_at(revisions[auction_id])

    async def _check_sign_ins(self) -> None:
        if followers := self.followers():
            valid = await in_thread(view_threads, _renewed, {one.credential for _, one in followers})
            await self._close([(auction_id, one) for auction_id, one in followers if one.credential not in valid])

    async def _close(self, followers: Collection[tuple[UUID, Follower]]) -> None:
        for auction_id, one in followers:
            self.leave(auction_id, one)
            await one.close()

    async def _keep_alive(self) -> None:
        """At a fixed rate, so that silence and traffic alike say nothing about rivals."""
        if self._is_blind:
            return  # without the database, no page should call itself live
        message = json.dumps({"type": "alive", "server_time": time_text(site_clock.now())})
        for auction_id, audience in self.audiences.items():
            _note_presence(auction_id, audience.followers)
        for _, one in self.followers():
            await one.send(message)


def _note_presence(auction_id: UUID, followers: Collection[Follower]) -> None:
    """A member with both a script and a room is shown as in its room."""
    scripts = [follower.reader[0].member_id for follower in followers if follower.credential.token_id]
    rooms = [follower.reader[0].member_id for follower in followers if not follower.credential.token_id]
    presence.note(auction_id, scripts, presence.Way.API)
    presence.note(auction_id, rooms, presence.Way.ROOM)


def _revisions(auction_ids: list[UUID]) -> dict[UUID, int]:
    return dict(Auction.objects.filter(pk__in=auction_ids).values_list("pk", "revision"))


def _renewed(credentials: Collection[Credential]) -> set[Credential]:
    keep_signed_in([one.session_key for one in credentials if one.session_key])
    return still_valid(credentials)


async def _repeat(chore: Callable[[], Awaitable[None]], pause: float) -> None:
    while True:
        try:
            await chore()
        except Exception as error:
            logger.warning("%s failed (%s), and will be tried again.", chore.__name__, type(error).__name__)
        await asyncio.sleep(pause)


hub = Hub()
