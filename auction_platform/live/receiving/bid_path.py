"""The path of a bid or an order, from top to bottom: stamp, queue, sign-in, judge, store, answer.

Requests that wait for the same auction go down it together, so they share their look-ups and one sync to disk.
"""

import asyncio
import logging
from collections import defaultdict
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from datetime import datetime
from functools import lru_cache
from http import HTTPStatus
from typing import Any

from django.conf import settings
from django.core.handlers.wsgi import WSGIHandler, WSGIRequest
from django.db import InterfaceError, OperationalError, close_old_connections
from django.http import HttpResponseBase, JsonResponse
from django.urls import resolve

from ...access.authentication import CALLERS, Callers
from ...auctions.clock import ClockDisagrees
from ..arrivals import ARRIVED_AT, arrivals
from .intake import Incoming, NotTaken
from .intake_api import OUTCOMES, Crowd, Intake, Outcome

logger = logging.getLogger(__name__)
MAX_BATCH = 250
AGAIN_SECONDS = 0.1
Environ = dict[str, Any]
Action = Callable[[Sequence[Incoming]], Sequence[Outcome]]  # `place_bids`, or a call's `place_all`
_resolve = lru_cache(maxsize=256)(resolve)


class BidPath:
    def __init__(self, django: WSGIHandler, report_failure: Callable[[], None]) -> None:
        self._django = django
        self._report_failure = report_failure
        # Bids have threads of their own, so that no page or report stands before them.
        self._threads = ThreadPoolExecutor(4, thread_name_prefix="bids")
        self._queues: dict[str, list[tuple[Environ, asyncio.Future[HttpResponseBase]]]] = {}
        self._serving: dict[str, asyncio.Task[None]] = {}

    async def take(self, auction: str, environ: Environ, reached_at: datetime | None) -> HttpResponseBase:
        """1. Stamp. No deadline after the stamp can close until the request has its answer."""
        with arrivals.stamp(reached_at) as arrived_at:
            environ[ARRIVED_AT] = arrived_at
            response = await self._queue(auction, environ)
            while response.status_code == HTTPStatus.TOO_EARLY:  # see NotTaken.NOT_YET
                await asyncio.sleep(AGAIN_SECONDS)
                environ["wsgi.input"].seek(0)
                response = await self._queue(auction, environ)
            return response

    def _queue(self, auction: str, environ: Environ) -> asyncio.Future[HttpResponseBase]:
        """2. Queue, behind the other requests for the same auction."""
        if auction not in self._queues:
            self._queues[auction] = []
            self._serving[auction] = asyncio.create_task(self._serve_queue(auction))
        response: asyncio.Future[HttpResponseBase] = asyncio.get_running_loop().create_future()
        self._queues[auction].append((environ, response))
        return response

    async def _serve_queue(self, auction: str) -> None:
        """Nobody waits for a batch to fill: it is whatever arrived while the last one was served."""
        queue = self._queues[auction]
        while queue:
            batch = queue[:MAX_BATCH]
            del queue[:MAX_BATCH]
            responses = await self._serve_in_a_thread([environ for environ, _ in batch])
            for (_, awaited), response in zip(batch, responses, strict=True):
                awaited.set_result(response)
        del self._queues[auction], self._serving[auction]

    async def _serve_in_a_thread(self, environs: Sequence[Environ]) -> Sequence[HttpResponseBase]:
        loop = asyncio.get_running_loop()
        try:
            return await loop.run_in_executor(
                self._threads, serve_together, self._django, environs, self._report_failure
            )
        except Exception:
            logger.exception("A batch of bids failed.")
            self._report_failure()
            refusal = {"code": "unavailable", "detail": "Nothing is confirmed. Send it again."}
            return [JsonResponse(refusal, status=500)] * len(environs)


def serve_together(
    django: WSGIHandler, environs: Sequence[Environ], report_failure: Callable[[], None]
) -> list[HttpResponseBase]:
    requests = [WSGIRequest({**environ}) for environ in environs]
    callers = Callers(requests)
    try:
        for place, senders in _sign_in(requests, callers).items():
            _judge_and_store(place, senders)
        responses = _answer(django, requests)
        for request, response in zip(requests, responses, strict=True):
            # A failure can suspend auctions, so a stranger's request that trips over a fault of ours is none.
            if response.status_code == 503 or (response.status_code >= 500 and callers.is_signed_in(request)):
                report_failure()
    finally:
        close_old_connections()
    return responses


@dataclass(frozen=True)
class Sender:
    """A request whose caller may bid, with the one or more bids that it carries."""

    request: WSGIRequest
    bids: Sequence[Incoming]


def _sign_in(requests: Sequence[WSGIRequest], callers: Callers) -> dict[Action, list[Sender]]:
    """3. Sign-in: who sent each request, whether they may bid here, and what they sent.

    A request that fails a check is left out. Its view makes the same checks in step 6, and words the refusal.
    """
    crowd = Crowd()
    senders: dict[Action, list[Sender]] = defaultdict(list)
    for request in requests:
        request.META[CALLERS] = callers
        try:
            view = _view_for(request)
            if view is not None:
                bids = view.read_bids(request.META[ARRIVED_AT], crowd)
                senders[view.place].append(Sender(request, bids))
        except (OperationalError, InterfaceError) as error:
            # The others need not each wait to find the same.
            logger.error("The database did not answer: %s", type(error).__name__)
            for unserved in requests:
                unserved.META[OUTCOMES] = [NotTaken.UNAVAILABLE]
            return {}
        except Exception:
            continue
    return senders


def _view_for(request: WSGIRequest) -> Intake | None:
    """The route's view, with its caller signed in. None for a request that Django would not let reach one."""
    request.get_host()  # raises for a host that is not ours
    if settings.SECURE_SSL_REDIRECT and not request.is_secure():
        return None
    match = _resolve(request.path_info)
    route: Any = getattr(match.func, "cls", object)
    if not issubclass(route, Intake):
        return None
    view: Intake = route()
    view.sign_in(request, match.kwargs)
    return view


def _judge_and_store(place: Action, senders: Sequence[Sender]) -> None:
    """4. Judge and 5. Store: the kind of auction judges each bid alone, and commits them all under one lock."""
    try:
        outcomes = iter(place([bid for sender in senders for bid in sender.bids]))
    except ClockDisagrees:
        _fail(senders, NotTaken.WRONG_CLOCK)
    except (OperationalError, InterfaceError):
        # A commit that lost its connection may have gone through, so only its sender may try again.
        _fail(senders, NotTaken.UNAVAILABLE)
    except Exception:
        if len(senders) == 1:
            _fail(senders, NotTaken.FAILED)
            return
        for sender in senders:  # one member's request must not sink the others'
            _judge_and_store(place, [sender])
    else:
        for sender in senders:
            sender.request.META[OUTCOMES] = [next(outcomes) for _ in sender.bids]


def _fail(senders: Sequence[Sender], cause: NotTaken) -> None:
    logger.exception("Bids could not be stored.")
    for sender in senders:
        sender.request.META[OUTCOMES] = [cause]


def _answer(django: WSGIHandler, requests: Sequence[WSGIRequest]) -> list[HttpResponseBase]:
    """6. Answer, after the commit. Each request passes Django's middleware to its view, which words the outcome."""
    responses: list[HttpResponseBase] = []
    database_down = None
    for request in requests:
        if database_down is not None and OUTCOMES not in request.META:
            responses.append(database_down)
            continue
        response = django.get_response(request)
        if response.status_code == 503:
            database_down = response
        responses.append(response)
    return responses
