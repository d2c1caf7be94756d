"""The HTTP side of taking a bid or an order."""

import json
from collections.abc import Callable
from contextlib import nullcontext, suppress
from typing import Any

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response

from ..auctions.api_input import read
from ..auctions.changes import AnyAuction
from ..auctions.errors import ERRORS, ErrorSerializer, ReasonSerializer, reason_view
from ..auctions.models import Received
from ..journal.encoding import sha256
from ..market.authentication import member_of, require_acting, signed_in
from ..rules.limits import MAX_BIDS_PER_ROUND
from ..rules.reasons import Reason
from .arrivals import ARRIVED_AT, arrivals
from .intake import Content, Incoming, NotTaken, Row, repeated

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


def receive(
    request: Request,
    auction: AnyAuction,
    stored: QuerySet[Row],
    serializer: type[serializers.Serializer],
    content: Callable[[dict[str, Any]], Content],
    place: Callable[[Incoming[AnyAuction, Content]], Row | NotTaken],
    subject: str = "",
) -> Response:
    """subject is what the address adds to the body, such as the order to withdraw."""
    user = signed_in(request)
    member, key = member_of(user), request.headers.get("Idempotency-Key")
    key_digest, body_digest = None if key is None else sha256(key), sha256(subject + _body_text(request.body))
    try:
        require_acting(user)
        data = read(serializer, request.data)
    except Exception:
        # A key that has been used decides before any other check.
        if key_digest and (earlier := stored.filter(member=member, key_digest=key_digest).first()):
            return _answer(repeated(earlier, body_digest))
        raise
    stamped = request.META.get(ARRIVED_AT)  # by the gateway, which also holds the stamp
    with nullcontext(stamped) if stamped else arrivals.stamp() as arrived_at:
        return _answer(
            place(Incoming(auction, member, user.username, arrived_at, content(data), key_digest, body_digest))
        )


def _body_text(body: bytes) -> str:
    """The same for the same JSON, however it is spaced or ordered."""
    with suppress(ValueError, RecursionError):
        return json.dumps(json.loads(body), sort_keys=True)
    return body.decode("latin-1")


def _answer(row: Received | NotTaken) -> Response:
    if row is NotTaken.KEY_REUSED:
        return Response(
            {"code": row.value, "detail": _("This Idempotency-Key was used with another body.")}, status=409
        )
    if isinstance(row, NotTaken):
        detail = _("A member may send %(most)s bids in a round. This request is not a bid.") % {
            "most": MAX_BIDS_PER_ROUND
        }
        return Response({"code": row.value, "detail": detail}, status=429)
    remarks = [reason_view(Reason(**remark)) for remark in row.remarks]
    if row.accepted:
        return Response({"status": "accepted", "warnings": remarks, "receipt": row.receipt}, status=201)
    return Response({"status": "rejected", "reasons": remarks, "receipt": row.receipt}, status=422)


def receipt_download(row: Received) -> Response:
    return Response(
        row.receipt, headers={"Content-Disposition": f'attachment; filename="receipt-{row.public_id}.json"'}
    )
