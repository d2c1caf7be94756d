"""HTTP from the ASGI server to Django, on a bounded number of threads. A bid takes a path of its own.

Django's own ASGI handler starts a thread for each request, which is slower and exhausts PostgreSQL in a rush.
"""

import asyncio
import io
import json
import logging
import re
import sys
from collections.abc import Coroutine
from concurrent.futures import ThreadPoolExecutor
from datetime import datetime
from typing import Any

from django.core.handlers.wsgi import WSGIHandler
from django.utils import timezone

from ...rules.limits import MAX_ANSWER_HEADER_BYTES, MAX_REQUEST_BYTES
from ..arrivals import ARRIVED_AT
from ..monitoring import proxy
from ..monitoring.metrics import bid_latency
from ..receiving.bid_path import BidPath
from .bounds import header_bytes
from .process import web_process
from .sockets import Event, Receive, Send

logger = logging.getLogger(__name__)
BID_PATH = re.compile(r"/api/v1/auctions/(?P<auction>[^/]+)/(bids|orders)/.*")
BOUNDARY = re.compile(r";\s*boundary=[^;]*", re.IGNORECASE)
REACHED_AT = "reached_at"  # in the scope, from a server that knows when the last byte came
PROBE_HEADER = proxy.CHALLENGE.lower().encode()
Reply = tuple[int, list[tuple[bytes, bytes]], bytes]


class Gateway:
    def __init__(self, django: WSGIHandler) -> None:
        self._django = django
        self._bid_path = BidPath(django, web_process.heartbeat.report_failure)
        self._page_threads = ThreadPoolExecutor(6, thread_name_prefix="pages")
        self._unanswered: set[asyncio.Task[None]] = set()
        self._closed = False

    async def __call__(self, scope: Event, receive: Receive, send: Send) -> None:
        await web_process.start()
        body, more = bytearray(), True
        while more and len(body) <= MAX_REQUEST_BYTES:
            event = await receive()
            if event["type"] == "http.disconnect":
                return
            body += event.get("body", b"")
            more = event.get("more_body", False)
        if len(body) > MAX_REQUEST_BYTES:
            await _send(send, _refusal(413, "too_large", "The request is larger than the limit of 1 MB."))
        elif self._closed:
            await _send(send, _refusal(503, "unavailable", "This server is stopping. Send the request again."))
        elif scope["method"] == "GET" and (challenge := dict(scope["headers"]).get(PROBE_HEADER)):
            await _send(send, _probe_reply(challenge, scope.get(REACHED_AT) or timezone.now()))
        else:
            # Shielded, because a bid counts even if its sender does not wait for the answer.
            await asyncio.shield(self._track(self._answer(scope, bytes(body), send)))

    async def close(self) -> None:
        """Answer what has been received, and take no more."""
        self._closed = True
        await asyncio.gather(*self._unanswered, return_exceptions=True)

    async def _answer(self, scope: Event, body: bytes, send: Send) -> None:
        environ = _environ(scope, body)
        if scope["method"] == "POST" and (route := BID_PATH.fullmatch(scope["path"])):
            reply = _reply(await self._bid_path.take(route["auction"], environ, scope.get(REACHED_AT)))
            seconds = (timezone.now() - environ[ARRIVED_AT]).total_seconds()
            bid_latency.observe(seconds)
            logger.info("A bid was answered.", extra={"status": reply[0], "milliseconds": round(seconds * 1000)})
        else:
            reply = await asyncio.get_running_loop().run_in_executor(self._page_threads, self._call_django, environ)
        await _send(send, reply)

    def _track(self, work: Coroutine[Any, Any, None]) -> asyncio.Task[None]:
        task = asyncio.create_task(work)
        self._unanswered.add(task)
        task.add_done_callback(self._unanswered.discard)
        return task

    def _call_django(self, environ: dict[str, Any]) -> Reply:
        response = self._django(environ, _start_response)
        try:
            return _reply(response)
        finally:
            response.close()


def _probe_reply(challenge: bytes, reached_at: datetime) -> Reply:
    """Made on the event loop, so that no crowd of visitors on the pages' threads can fail a probe."""
    headers = proxy.answer_headers(challenge.decode("latin-1"), reached_at)
    return 204, [(name.encode(), value.encode()) for name, value in headers.items()], b""


def _start_response(*status_and_headers: Any) -> Any:
    """Nothing to do: both are read from the response."""


def _reply(response: Any) -> Reply:
    cookies = [("Set-Cookie", cookie.OutputString()) for cookie in response.cookies.values()]
    headers = [(name.encode("latin-1"), value.encode("latin-1")) for name, value in (*response.items(), *cookies)]
    if header_bytes(headers) > MAX_ANSWER_HEADER_BYTES:  # such as a redirect to an address that the request gave
        return _refusal(400, "too_large", "The request names an address that is too long.")
    return response.status_code, headers, b"".join(response)


def _environ(scope: Event, body: bytes) -> dict[str, Any]:
    host, port = scope.get("server") or ("localhost", 80)
    environ = {
        "REQUEST_METHOD": scope["method"],
        "SCRIPT_NAME": "",
        "PATH_INFO": scope["path"].encode().decode("latin-1"),
        "QUERY_STRING": scope["query_string"].decode("latin-1"),
        "SERVER_NAME": host,
        "SERVER_PORT": str(port),
        "SERVER_PROTOCOL": f"HTTP/{scope['http_version']}",
        "REMOTE_ADDR": (scope.get("client") or [""])[0],
        "wsgi.url_scheme": scope.get("scheme", "http"),
        "wsgi.input": io.BytesIO(body),
        "wsgi.errors": sys.stderr,
    }
    for name, value in scope["headers"]:
        key = name.decode("latin-1").upper().replace("-", "_")
        key = key if key == "CONTENT_TYPE" else f"HTTP_{key}"
        joint = "; " if key == "HTTP_COOKIE" else ","
        environ[key] = f"{environ[key]}{joint}{value.decode('latin-1')}" if key in environ else value.decode("latin-1")
    return {**environ, "CONTENT_TYPE": _media_type(environ.get("CONTENT_TYPE", "")), "CONTENT_LENGTH": str(len(body))}


def _media_type(header: str) -> str:
    """Only a boundary is kept. Bodies are read by their bytes, and Django fails outright on some other parameters."""
    boundary = BOUNDARY.search(header)
    return header.partition(";")[0] + (boundary[0] if boundary else "")


def _refusal(status: int, code: str, detail: str) -> Reply:
    return status, [(b"Content-Type", b"application/json")], json.dumps({"code": code, "detail": detail}).encode()


async def _send(send: Send, reply: Reply) -> None:
    status, headers, content = reply
    await send({"type": "http.response.start", "status": status, "headers": headers})
    await send({"type": "http.response.body", "body": content})
