"""How large a request's head and an answer's may be. A larger answer would overflow the proxy's buffer."""

import json
from typing import Any

from daphne.http_protocol import WebRequest

from ...rules.limits import MAX_ADDRESS_BYTES, MAX_HEADER_BYTES


def header_bytes(headers: list[tuple[bytes, bytes]]) -> int:
    return sum(len(name) + len(value) + len(": \r\n") for name, value in headers)


class BoundedRequest(WebRequest):
    """Checked here because a WebSocket's handshake is answered before it reaches the gateway."""

    def process(self) -> Any:
        headers = [(name, value) for name, values in self.requestHeaders.getAllRawHeaders() for value in values]
        if len(self.uri) > MAX_ADDRESS_BYTES:
            return self._refuse(414, f"The address is longer than the limit of {MAX_ADDRESS_BYTES} bytes.")
        if header_bytes(headers) > MAX_HEADER_BYTES:
            return self._refuse(431, f"The headers are larger than the limit of {MAX_HEADER_BYTES} bytes.")
        return super().process()

    def _refuse(self, status: int, detail: str) -> None:
        self.setResponseCode(status)
        self.setHeader(b"Content-Type", b"application/json")
        self.write(json.dumps({"code": "too_large", "detail": detail}).encode())
        self.finish()
