"""Asking a site for an auction's journal, and telling a lost connection from a refusal."""

import json
from http import HTTPStatus
from http.client import HTTPException
from typing import Any
from urllib.error import HTTPError
from urllib.parse import urlsplit
from urllib.request import HTTPRedirectHandler, Request, build_opener
from uuid import UUID

from ..reports.archive import MB
from ..reports.record import Json
from ..reports.signed_documents import read_keys
from . import UsageError

TIMEOUT_SECONDS = 10
MAX_ANSWER_BYTES = 128 * MB


class Unreachable(Exception):
    """Asking again may help."""


class UnknownAuction(Exception):
    pass


class _NoRedirects(HTTPRedirectHandler):
    """urllib would send the token along, to wherever the answer points."""

    def redirect_request(self, *request: Any, **options: Any) -> None:
        return None


class FeedClient:
    def __init__(self, url: str, auction: UUID, token: str) -> None:
        if not _is_site_address(url):
            raise UsageError(f"witness: {url!r} is not a site's address, such as https://auctions.example")
        if not (token.isascii() and token.isprintable() and token):
            raise UsageError("witness: set AUCTION_TOKEN to a token of the regulator's, made on its account page")
        self.url = url.rstrip("/")
        self.auction = auction
        self._token = token
        self._opener = build_opener(_NoRedirects)

    def public_keys(self) -> str:
        pem = self._get("/public-key.pem", {})
        if not read_keys(pem):
            raise Unreachable("/public-key.pem holds no key")
        return pem.decode(errors="replace")

    def page(self, after: int) -> Json:
        path = f"/api/v1/auctions/{self.auction}/journal/?after={after}"
        page = _json_object(self._get(path, {"Authorization": f"Token {self._token}"}))
        if not (isinstance(page.get("extract"), dict) and isinstance(page.get("entries"), list)):
            raise Unreachable("the answer is not the journal's")
        return {"extract": page["extract"], "entries": page["entries"]}

    def _get(self, path: str, headers: dict[str, str]) -> bytes:
        request = Request(self.url + path, headers={**headers, "Accept-Language": "en"})
        try:
            try:
                with self._opener.open(request, timeout=TIMEOUT_SECONDS) as answer:
                    return bytes(answer.read(MAX_ANSWER_BYTES))
            except HTTPError as refusal:
                with refusal:
                    raise self._meaning(refusal) from None
        except (OSError, HTTPException) as error:
            raise Unreachable(str(getattr(error, "reason", error))) from None

    def _meaning(self, refusal: HTTPError) -> Exception:
        """Only the site's own errors have a code. A proxy's may pass."""
        if "code" in _json_object(refusal.read(MB)):
            if refusal.code == HTTPStatus.UNAUTHORIZED:
                return UsageError("witness: the token in AUCTION_TOKEN is unknown, expired or revoked")
            if refusal.code == HTTPStatus.FORBIDDEN:
                return UsageError("witness: the token in AUCTION_TOKEN is not a regulator's")
            if refusal.code == HTTPStatus.NOT_FOUND:
                return UnknownAuction(f"{self.url} knows no auction {self.auction}")
        if location := refusal.headers.get("Location"):
            return Unreachable(f"it sends callers on to {location!r}")
        return Unreachable(f"HTTP {refusal.code}")


def _is_site_address(url: str) -> bool:
    try:
        parts = urlsplit(url)
        has_host = bool(parts.hostname and parts.hostname.encode("idna")) and parts.port != 0
    except ValueError:
        return False
    return has_host and parts.scheme in ("http", "https") and url.isascii() and not (parts.query or parts.fragment)


def _json_object(content: bytes) -> Json:
    try:
        found = json.loads(content)
    except (ValueError, RecursionError):
        return {}
    if isinstance(found, dict):
        return found
    return {}
