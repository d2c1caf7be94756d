"""Requests that wait for the same auction are served together: one look-up, one transaction, one sync to disk.

Each still passes through Django's middleware and its view. The view answers `Pending`, and the batch is then settled.
"""

import logging
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from typing import Any, TypeVar

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.db import InterfaceError, OperationalError, close_old_connections
from django.http import HttpResponse, HttpResponseBase
from django.utils import translation
from django.utils.translation import gettext as _

from ...access.authentication import CALLERS, Callers
from ...journal.encoding import canonical

logger = logging.getLogger(__name__)
RUSH = "auction_platform.rush"  # the key in a request's META
Found = TypeVar("Found")


class Rush:
    """What the requests of one batch have in common."""

    def __init__(self) -> None:
        self._found: dict[Hashable, Any] = {}

    def once(self, name: Hashable, read: Callable[[], Found]) -> Found:
        if name not in self._found:
            self._found[name] = read()
        found: Found = self._found[name]
        return found


class Pending(HttpResponse):
    """An answer that waits for its batch. Until it is settled it confirms nothing."""

    def __init__(
        self, item: Any, place_all: Callable[[Sequence[Any]], Sequence[Any]], answer: Callable[[Any], tuple[int, Any]]
    ) -> None:
        super().__init__(content_type="application/json", status=202)
        self.item, self.place_all, self._answer = item, place_all, answer
        self._language = translation.get_language() or settings.LANGUAGE_CODE

    def settle(self, outcome: Any) -> None:
        if translation.get_language() != self._language:
            translation.activate(self._language)
        if isinstance(outcome, Exception):
            status = 503 if isinstance(outcome, OperationalError | InterfaceError) else 500
            body = {"code": "unavailable", "detail": _("Nothing is confirmed. Send it again with the same key.")}
        else:
            status, body = self._answer(outcome)
        self.status_code, self.content = status, canonical(body)
        self.headers["Content-Length"] = len(self.content)


def settle_all(pending: Sequence[Pending]) -> None:
    try:
        outcomes = pending[0].place_all([one.item for one in pending])
    except Exception as error:
        # A commit that lost its connection may have gone through, so only its sender may try again.
        if len(pending) > 1 and not isinstance(error, OperationalError | InterfaceError):
            for one in pending:  # one member's request must not sink the others'
                settle_all([one])
            return
        logger.exception("Bids could not be stored.")
        outcomes = [error] * len(pending)
    for one, outcome in zip(pending, outcomes, strict=True):
        one.settle(outcome)


def serve_together(
    django: WSGIHandler, environs: Sequence[dict[str, Any]], report_failure: Callable[[], None]
) -> list[HttpResponseBase]:
    requests = [WSGIRequest({**environ}) for environ in environs]
    rush, callers = Rush(), Callers(requests)
    responses: list[HttpResponseBase] = []
    try:
        for request in requests:
            # Once the database is found down, the others need not each wait to find the same.
            is_down = responses and responses[-1].status_code == 503
            request.META.update({RUSH: rush, CALLERS: callers})
            responses.append(responses[-1] if is_down else django.get_response(request))
        by_action = defaultdict(list)
        for response in responses:
            if isinstance(response, Pending):
                by_action[response.place_all].append(response)
        for pending in by_action.values():
            settle_all(pending)
        for request, response in zip(requests, responses, strict=True):
            # A failure can suspend auctions, so a stranger's request that trips over a fault of ours is none.
            if response.status_code == 503 or (response.status_code >= 500 and callers.is_signed_in(request)):
                report_failure()
    finally:
        close_old_connections()
    return responses
