"""A connection that writes at once when it can."""

from twisted.internet import tcp


class PromptConnection(tcp.Server):
    """Twisted queues each write and asks to be told when the socket is ready, which costs more than the write."""

    _has_backlog = False

    def write(self, data: bytes) -> None:
        if self.connected and not self._has_backlog:
            sent = self.writeSomeData(data)
            # Twisted meets any error again when it sends what is left, and closes the connection.
            data = data[sent:] if isinstance(sent, int) else data
        super().write(data)  # type: ignore[no-untyped-call]

    def startWriting(self) -> None:
        self._has_backlog = True
        super().startWriting()  # type: ignore[no-untyped-call]

    def stopWriting(self) -> None:
        self._has_backlog = False
        super().stopWriting()  # type: ignore[no-untyped-call]
