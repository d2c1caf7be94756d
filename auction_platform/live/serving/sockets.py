"""The WebSocket. It only sends: bids go by HTTP."""

from collections.abc import Awaitable, Callable, Mapping, MutableMapping
from concurrent.futures import ThreadPoolExecutor
from typing import Any
from uuid import UUID

from django.db import Error as DatabaseError
from django.urls import path, re_path

from ...access.page_user import socket_is_for_another
from ...auctions.kinds import Viewer
from ...auctions.models import Auction, visible_to
from ..background import in_thread
from ..monitoring import metrics, open_files
from ..pushing.audience import Follower, Reader
from ..pushing.credentials import Credential, identify
from ..pushing.hub import hub
from .process import web_process

Event = MutableMapping[str, Any]
Receive = Callable[[], Awaitable[Event]]
Send = Callable[[Event], Awaitable[None]]
SIGNED_OUT = 4401
# Apart from the threads that build views, so that a crowd at the door does not hold up those inside.
_door_threads = ThreadPoolExecutor(1, thread_name_prefix="door")


def _admit(headers: Mapping[str, str], query: bytes, auction_id: UUID) -> tuple[Reader, Credential] | None:
    try:
        if identified := identify(headers):
            user, credential, language = identified
            if socket_is_for_another(query, user):
                return None
            if Auction.objects.filter(visible_to(user), pk=auction_id).exists():
                return (Viewer.of(user), language), credential
    except DatabaseError:
        pass
    return None


async def follow_auction(scope: Event, receive: Receive, send: Send) -> None:
    await web_process.start()
    await receive()
    auction_id = scope["url_route"]["kwargs"]["id"]
    headers = {name.decode("latin-1").lower(): value.decode("latin-1") for name, value in scope["headers"]}
    admitted = await in_thread(_door_threads, _admit, headers, scope["query_string"], auction_id)
    # Sockets never take the files that bids need. A page without one polls.
    if admitted is None or hub.socket_count() >= open_files.limit() // 2:
        await send({"type": "websocket.close"})
        return

    async def send_unless_gone(event: Event) -> None:
        try:
            await send(event)
        except Exception:
            hub.leave(auction_id, follower)  # one broken socket must not stop the others' push

    follower = Follower(
        *admitted,
        send=lambda text: send_unless_gone({"type": "websocket.send", "text": text}),
        close=lambda: send_unless_gone({"type": "websocket.close", "code": SIGNED_OUT}),
    )
    await send({"type": "websocket.accept"})
    hub.join(auction_id, follower)
    metrics.sockets.inc()
    try:
        while (await receive())["type"] != "websocket.disconnect":
            pass
    finally:
        metrics.sockets.dec()
        hub.leave(auction_id, follower)


async def no_such_socket(scope: Event, receive: Receive, send: Send) -> None:
    await receive()
    await send({"type": "websocket.close"})


_routes: list[tuple[Any, str, Any]] = [(path, "ws/auctions/<uuid:id>/", follow_auction), (re_path, "", no_such_socket)]
socket_routes = [route(pattern, application) for route, pattern, application in _routes]
