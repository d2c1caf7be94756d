"""The view of a route that takes bids or orders: how it reads a request, and how it words the outcome."""

import json
from abc import ABC, abstractmethod
from collections.abc import Sequence
from contextlib import ExitStack, suppress
from datetime import datetime
from http import HTTPStatus
from typing import Any, Generic
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.exceptions import APIException, PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import member_of, require_acting, signed_in
from ...auctions.api_input import read
from ...auctions.changes import AnyAuction
from ...auctions.clock import WRONG_CLOCK
from ...auctions.errors import ERRORS, ErrorSerializer, ReasonSerializer, reason_view
from ...auctions.kinds import find
from ...auctions.models import Auction, Decision, Received, admitted_members
from ...auctions.refusals import Invalid
from ...journal.encoding import canonical, sha256
from ...market.models import User
from ...rules.limits import MAX_BIDS_PER_ROUND
from ...rules.reasons import Reason
from ..arrivals import ARRIVED_AT, arrivals
from .intake import Content, Incoming, NotTaken, part_key, repeated

OUTCOMES = "auction_platform.outcomes"  # the key in the META of a request that has been judged in a batch
Outcome = Received | NotTaken
# What answers for a whole request, however many bids it carries.
WHOLE_REQUEST = (NotTaken.UNAVAILABLE, NotTaken.WRONG_CLOCK, NotTaken.FAILED, NotTaken.NOT_YET, NotTaken.KEY_REUSED)
IDEMPOTENCY_KEY = OpenApiParameter(
    "Idempotency-Key", location="header", description="Any string. A retry with the same key gets the first answer."
)


class AcceptedSerializer(serializers.Serializer):
    status = serializers.ChoiceField(["accepted"])
    warnings = ReasonSerializer(many=True)
    receipt = serializers.DictField()


class RejectedSerializer(serializers.Serializer):
    status = serializers.ChoiceField(["rejected"])
    reasons = ReasonSerializer(many=True)
    receipt = serializers.DictField()


ANSWERS = {201: AcceptedSerializer, 422: RejectedSerializer, 429: ErrorSerializer, **ERRORS}


class Crowd:
    """The members admitted to one auction, and the auction itself, read once for a batch."""

    def __init__(self) -> None:
        self._admitted: set[int] | None = None
        self._auctions: dict[type[Auction], Any] = {}

    def auction_for(self, user: User, table: type[AnyAuction], auction_id: UUID) -> AnyAuction | None:
        """None for someone who is not admitted, and must be looked up alone."""
        if self._admitted is None:
            self._admitted = admitted_members(auction_id)
        if user.member_id not in self._admitted:
            return None
        if table not in self._auctions:
            self._auctions[table] = find(table, user, auction_id)
        auction: AnyAuction = self._auctions[table]
        return auction


class Intake(APIView, ABC, Generic[AnyAuction, Content]):
    # No docstring, which the schema would print for each route. A route's `post` returns `self.receive()`.
    table: type[AnyAuction]
    serializer_class: type[serializers.Serializer]
    only_admitted = False  # for an auction whose rejections would tell an outsider its round and its prices

    @abstractmethod
    def contents(self, data: dict[str, Any]) -> Sequence[Content]:
        """The one or more bids in a body that the serializer has read."""

    @abstractmethod
    def stored(self, auction: AnyAuction) -> QuerySet[Any]:
        """All that the auction has received."""

    @staticmethod
    @abstractmethod
    def place(requests: Sequence[Incoming[AnyAuction, Content]]) -> Sequence[Outcome]:
        """The action that judges and stores."""

    def subject(self) -> str:
        """What the address adds to the body, such as the order to withdraw."""
        return ""

    def sign_in(self, request: HttpRequest, address: dict[str, Any]) -> None:
        """The checks that every API view makes before its handler, CSRF included."""
        self.setup(request, **address)
        request.body  # noqa: B018  (once read whole, it can be read again)
        self.request = self.initialize_request(request)
        self.initial(self.request)

    def initial(self, request: Request, *args: Any, **kwargs: Any) -> None:
        if OUTCOMES not in request.META:  # or it has passed these checks, and what became of it must be told
            super().initial(request, *args, **kwargs)

    def read_bids(self, arrived_at: datetime, crowd: Crowd | None = None) -> list[Incoming[AnyAuction, Content]]:
        user = signed_in(self.request)
        auction = self._auction(user, crowd)
        member = require_acting(user)
        key, body_digest = self._digests()
        contents = self.contents(read(self.serializer_class, self.request.data))
        return [
            Incoming(auction, member, user.username, arrived_at, content, part_key(key, number), body_digest, key)
            for number, content in enumerate(contents)
        ]

    def _auction(self, user: User, crowd: Crowd | None = None) -> AnyAuction:
        if crowd and (auction := crowd.auction_for(user, self.table, self.kwargs["id"])):
            return auction
        auction = find(self.table, user, self.kwargs["id"])
        member = member_of(user)
        if self.only_admitted and not auction.participants.filter(member=member, state=Decision.ACCEPTED).exists():
            raise PermissionDenied(_("%(member)s does not take part.") % {"member": member.code})
        return auction

    def _digests(self) -> tuple[str | None, str]:
        body_digest = sha256(self.subject() + _body_text(self.request.body))
        key = self.request.headers.get("Idempotency-Key")
        if key is None:
            return None, body_digest
        return sha256(key), body_digest

    def receive(self) -> HttpResponse:
        outcomes = self.request.META.get(OUTCOMES) or self._take_alone()
        for whole_request in WHOLE_REQUEST:
            if whole_request in outcomes:
                return _response(*worded(whole_request))
        return _response(*self.answer(outcomes))

    def answer(self, outcomes: Sequence[Outcome]) -> tuple[int, dict[str, Any]]:
        """The status and the body. A route whose request carries several bids has its own."""
        return worded(outcomes[0])

    def _take_alone(self) -> Sequence[Outcome]:
        """For a request that its batch left out, which is refused here, or one from a server with no batches."""
        with ExitStack() as held:
            arrived_at = self.request.META.get(ARRIVED_AT) or held.enter_context(arrivals.stamp())
            try:
                bids = self.read_bids(arrived_at)
            except (APIException, Invalid):
                if first_answers := self._first_answers():  # a key that has been used decides before the body
                    return first_answers
                raise
            return self.place(bids)

    def _first_answers(self) -> list[Outcome]:
        user = signed_in(self.request)
        key_digest, body_digest = self._digests()
        if key_digest is None:
            return []
        own = self.stored(self._auction(user)).filter(member=member_of(user))
        answers: list[Outcome] = []
        while earlier := own.filter(key_digest=part_key(key_digest, len(answers))).first():
            answers.append(repeated(earlier, body_digest))
        return answers


def _body_text(body: bytes) -> str:
    """The same for the same JSON, however it is spaced or ordered."""
    with suppress(ValueError, RecursionError):
        return json.dumps(json.loads(body), sort_keys=True)
    return body.decode("latin-1")


def worded(outcome: Outcome) -> tuple[int, dict[str, Any]]:
    """The status and the body that tell what became of one bid."""
    if isinstance(outcome, NotTaken):
        return _not_taken(outcome)
    remarks = [reason_view(Reason(**remark)) for remark in outcome.remarks]
    if outcome.accepted:
        return 201, {"status": "accepted", "warnings": remarks, "receipt": outcome.receipt}
    return 422, {"status": "rejected", "reasons": remarks, "receipt": outcome.receipt}


def _not_taken(cause: NotTaken) -> tuple[int, dict[str, Any]]:
    if cause is NotTaken.KEY_REUSED:
        return 409, {"code": cause.value, "detail": _("This Idempotency-Key was used with another body.")}
    if cause is NotTaken.TOO_MANY:
        detail = _("A member may send %(most)s bids in a round. This request is not a bid.")
        return 429, {"code": cause.value, "detail": detail % {"most": MAX_BIDS_PER_ROUND}}
    if cause is NotTaken.TOO_MANY_OUTSIDE:
        detail = _("Bids are not being taken, and %(most)s requests have been rejected for that. This one is not kept.")
        return 429, {"code": NotTaken.TOO_MANY.value, "detail": detail % {"most": MAX_BIDS_PER_ROUND}}
    if cause is NotTaken.WRONG_CLOCK:
        return 503, {"code": "unavailable", "detail": str(WRONG_CLOCK)}
    detail = _("Nothing is confirmed. Send it again with the same key.")
    if cause is NotTaken.NOT_YET:
        return HTTPStatus.TOO_EARLY, {"code": cause.value, "detail": detail}  # which the path does for the sender
    if cause is NotTaken.UNAVAILABLE:
        return 503, {"code": "unavailable", "detail": detail}
    return 500, {"code": "unavailable", "detail": detail}


def _response(status: int, body: dict[str, Any]) -> HttpResponse:
    response = HttpResponse(canonical(body), "application/json", status)
    if status == 503:
        response["Retry-After"] = "1"
    return response


def receipt_download(row: Received) -> Response:
    return Response(
        row.receipt, headers={"Content-Disposition": f'attachment; filename="receipt-{row.public_id}.json"'}
    )
