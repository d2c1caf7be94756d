"""Daphne, told when each request's last byte came, and made to finish its requests before it stops."""

# Importing daphne.server installs Twisted's asyncio reactor, so it comes before anything else from Twisted.
from daphne.server import Server, twisted_loop  # isort: skip

import asyncio
import socket
import struct
import sys
from collections.abc import Callable
from datetime import datetime, timedelta
from functools import partial
from typing import Any

from daphne.http_protocol import HTTPFactory
from daphne.ws_protocol import WebSocketProtocol
from django.urls import get_resolver
from django.utils import timezone
from twisted.internet import defer
from twisted.internet import reactor as _reactor

from ..monitoring import open_files
from .bounds import BoundedRequest
from .gateway import REACHED_AT, Gateway
from .process import web_process
from .sockets import Event
from .transport import PromptConnection

reactor: Any = _reactor
TCP_INFO_LAST_DATA_RECEIVED = 52  # the offset in Linux's struct tcp_info
KERNEL_TICK_MS = 10
DOOR_SECONDS = 60  # for a crowd of sockets. Daphne answers 403 to one that has waited longer
BACKLOG = 2048  # Twisted's 50 would turn away most of a last-second rush


def last_byte_time(connection: socket.socket) -> datetime:
    """On Linux the kernel knows, however busy this process was. The answer is never earlier than the truth."""
    age_ms = 0
    if sys.platform == "linux":
        info = connection.getsockopt(socket.IPPROTO_TCP, socket.TCP_INFO, TCP_INFO_LAST_DATA_RECEIVED + 4)
        (age_ms,) = struct.unpack_from("I", info, TCP_INFO_LAST_DATA_RECEIVED)
    return timezone.now() - timedelta(milliseconds=max(0, age_ms - KERNEL_TICK_MS))


class RawBodies(HTTPFactory):
    """Twisted would parse forms itself, and answer an empty 400 to a bid file that is labelled as one."""

    def buildProtocol(self, addr: Any) -> Any:
        if open_files.are_running_out():
            web_process.heartbeat.report_failure()  # the next connection may be dropped unread, with a bid in it
        protocol = super().buildProtocol(addr)
        protocol.requestFactory = partial(BoundedRequest, parsePOSTFormSubmission=False)
        return protocol


class UnloggedFrames(WebSocketProtocol):
    """Autobahn colours a line of log for each frame, even when none is kept, and that costs more than sending it."""

    def sendData(self, data: bytes, sync: bool = False, chopsize: int | None = None) -> None:
        self.transport.write(data)  # Daphne never asks for a frame to be chopped or delayed


class AuctionServer(Server):
    def __init__(
        self, application: Any, gateway: Gateway, listener: socket.socket, on_ready: Callable[[], None]
    ) -> None:
        """The listener is only bound. Until it listens, a proxy is refused at once and uses another process."""
        # Daphne insists on an endpoint, and would listen before the first heartbeat.
        super().__init__(
            application,
            endpoints=["given"],
            websocket_timeout=-1,
            websocket_handshake_timeout=DOOR_SECONDS,
            websocket_connect_timeout=DOOR_SECONDS,
        )
        self.endpoints: list[str] = []
        self.ready_callable = lambda: reactor.callWhenRunning(self._begin)
        self._gateway, self._listener, self._on_ready = gateway, listener, on_ready
        self._port: Any = None
        self.listening_error: OSError | None = None

    def run(self) -> None:
        open_files.raise_limit()
        get_resolver().resolve("/")  # loads every view, which the first bid would otherwise wait for
        super().run()

    def _begin(self) -> None:
        self._beginning = twisted_loop.create_task(self._listen())

    async def _listen(self) -> None:
        await web_process.start()
        try:
            self._listener.listen(BACKLOG)
        except OSError as error:  # another process was given the same port, and was ready first
            self.listening_error = error
            self.stop()
            return
        self._listener.setblocking(False)
        self.ws_factory.protocol = UnloggedFrames
        self._port = reactor.adoptStreamPort(self._listener.fileno(), self._listener.family, RawBodies(self))
        self._port.transport = PromptConnection
        self._listener.close()
        self._on_ready()

    def create_application(self, protocol: Any, scope: Event) -> Any:
        if scope["type"] == "http":
            try:
                scope[REACHED_AT] = last_byte_time(protocol.channel.transport.getHandle())
            except (AttributeError, OSError, struct.error):
                scope[REACHED_AT] = timezone.now()
        return super().create_application(protocol, scope)

    def kill_all_applications(self) -> Any:
        return defer.Deferred.fromFuture(twisted_loop.create_task(self._finish()))

    async def _finish(self) -> None:
        if self._port:
            await asyncio.sleep(0.05)  # accept and read what is at the door
            self._port.stopListening()
            await asyncio.sleep(0.05)
        await self._gateway.close()
        await web_process.stop()
        running = [found for details in self.connections.values() if (found := details.get("application_instance"))]
        for application in running:
            application.cancel()
        await asyncio.gather(*running, return_exceptions=True)
