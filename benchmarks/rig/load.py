"""Requests and sockets on loopback, as light as they can be, since they share the cores with what they measure."""

import asyncio
import json
import time
from collections.abc import AsyncIterator, Sequence
from contextlib import asynccontextmanager
from typing import Any

from websockets.asyncio.client import ClientConnection, connect

GIVE_UP_SECONDS = 120


def by_token(token: str) -> str:
    return f"Authorization: Token {token}\r\n"


def by_cookie(session: str) -> str:
    csrf = "s" * 32
    return f"Cookie: csrftoken={csrf}; sessionid={session}\r\nX-CSRFToken: {csrf}\r\nOrigin: http://127.0.0.1\r\n"


def post(path: str, body: Any, sign_in: str = "", key: str = "") -> bytes:
    content = json.dumps(body)
    headers = f"Host: 127.0.0.1\r\n{sign_in}Content-Type: application/json\r\nConnection: close"
    keyed = f"Idempotency-Key: {key}\r\n" if key else ""
    return f"POST {path} HTTP/1.1\r\n{headers}\r\n{keyed}Content-Length: {len(content)}\r\n\r\n{content}".encode()


async def at_once(port: int, requests: Sequence[bytes]) -> tuple[float, list[int]]:
    """Connect first, then send them all. Returns the seconds to the last answer, and the statuses."""
    streams = [await asyncio.open_connection("127.0.0.1", port) for _ in requests]
    start = time.perf_counter()
    for (_, writer), request in zip(streams, requests, strict=True):
        writer.write(request)
    async with asyncio.timeout(GIVE_UP_SECONDS):
        answers = [await reader.read() for reader, _ in streams]
    seconds = time.perf_counter() - start
    for _, writer in streams:
        writer.close()
    return seconds, [int(answer[9:12] or 0) for answer in answers]


@asynccontextmanager
async def crowd(address: str, tokens: Sequence[str]) -> AsyncIterator[list[ClientConnection]]:
    options: dict[str, Any] = {
        "compression": None,
        "proxy": None,
        "ping_interval": None,
        "max_queue": None,
        "open_timeout": 60,
    }
    sockets: list[ClientConnection] = []
    for first in range(0, len(tokens), 25):
        headers = [{"Authorization": f"Token {token}"} for token in tokens[first : first + 25]]
        sockets += await asyncio.gather(*(connect(address, additional_headers=one, **options) for one in headers))
    try:
        yield sockets
    finally:
        for socket in sockets:
            socket.transport.abort()


async def all_receive(sockets: Sequence[ClientConnection], marker: str) -> tuple[float, bytes]:
    """The wall-clock time by which every socket has had a message with this text in it, and one such message."""
    wanted, message = marker.encode(), b""
    async with asyncio.timeout(GIVE_UP_SECONDS):
        for socket in sockets:
            while wanted not in (message := await socket.recv(decode=False)):
                pass
    return time.time(), message
