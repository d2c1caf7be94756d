"""Telling every web process that an auction has changed. It only hastens what each would find by itself."""

import asyncio
import logging
import threading
from collections.abc import Collection
from functools import cache
from typing import Any
from uuid import UUID

from channels.layers import get_channel_layer

logger = logging.getLogger(__name__)
GROUP = "auctions"
SEND_SECONDS = 2
_serving_loop: asyncio.AbstractEventLoop | None = None


def send_from(loop: asyncio.AbstractEventLoop) -> None:
    """The in-memory layer is only prompt when it is used on the server's own loop."""
    global _serving_loop
    _serving_loop = loop


@cache
def _own_loop() -> asyncio.AbstractEventLoop:
    loop = asyncio.new_event_loop()
    threading.Thread(target=loop.run_forever, name="push", daemon=True).start()
    return loop


def publish(auction_id: UUID, revision: int, members: Collection[int] | None, **signal: Any) -> None:
    whom = None if members is None else list(members)
    news = {"type": "changed", "auction": str(auction_id), "revision": revision, "members": whom}
    asyncio.run_coroutine_threadsafe(_send(news), _serving_loop or _own_loop())


async def _send(news: dict[str, Any]) -> None:
    try:
        async with asyncio.timeout(SEND_SECONDS):
            await get_channel_layer().group_send(GROUP, news)
    except Exception as error:
        logger.warning("A push was lost (%s). Each web process will notice the change itself.", type(error).__name__)
