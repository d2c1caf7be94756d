"""The HTTP side of taking a bid or an order."""

import json
from collections.abc import Callable, Sequence
from contextlib import nullcontext, suppress
from functools import partial
from http import HTTPStatus
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import member_of, require_acting, signed_in
from ...auctions.api_input import read
from ...auctions.changes import AnyAuction
from ...auctions.errors import ERRORS, ErrorSerializer, ReasonSerializer, reason_view
from ...auctions.kinds import find
from ...auctions.models import Auction, Decision, Received, admitted_members
from ...journal.encoding import sha256
from ...rules.limits import MAX_BIDS_PER_ROUND
from ...rules.reasons import Reason
from ..arrivals import ARRIVED_AT, arrivals
from .intake import Content, Incoming, NotTaken, Row, repeated
from .rush import RUSH, Pending, Rush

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


class Intake(APIView):
    def auction(self, table: type[AnyAuction], auction_id: UUID) -> AnyAuction:
        """Read once for a batch. Whoever is admitted may know of it, and the others are looked up one by one."""
        read_it = partial(find, table, signed_in(self.request), auction_id)
        if not self._is_in_the_crowd(auction_id):
            return read_it()
        rush: Rush = self.request.META[RUSH]
        return rush.once(table, read_it)

    def require_admitted(self, auction: Auction) -> None:
        """For an auction whose rejections would tell an outsider its round and its prices."""
        member = member_of(signed_in(self.request))
        if (
            not self._is_in_the_crowd(auction.pk)
            and not auction.participants.filter(member=member, state=Decision.ACCEPTED).exists()
        ):
            raise PermissionDenied(_("%(member)s does not take part.") % {"member": member.code})

    def _is_in_the_crowd(self, auction_id: UUID) -> bool:
        rush: Rush | None = self.request.META.get(RUSH)
        member_id = signed_in(self.request).member_id
        return rush is not None and member_id in rush.once("admitted", partial(admitted_members, auction_id))

    def receive(
        self,
        auction: AnyAuction,
        stored: Callable[[], QuerySet[Row]],
        serializer: type[serializers.Serializer],
        content: Callable[[dict[str, Any]], Content],
        place_all: Callable[[Sequence[Incoming[AnyAuction, Content]]], Sequence[Row | NotTaken]],
        subject: str = "",
    ) -> HttpResponse:
        """subject is what the address adds to the body, such as the order to withdraw."""
        request, user = self.request, signed_in(self.request)
        member, key = member_of(user), request.headers.get("Idempotency-Key")
        key_digest, body_digest = None if key is None else sha256(key), sha256(subject + _body_text(request.body))
        try:
            require_acting(user)
            data = read(serializer, request.data)
        except Exception:
            # A key that has been used decides before any other check.
            if key_digest and (earlier := stored().filter(member=member, key_digest=key_digest).first()):
                status, body = _answer(repeated(earlier, body_digest))
                return Response(body, status)
            raise
        stamped = request.META.get(ARRIVED_AT)  # by the gateway, which also holds the stamp
        with nullcontext(stamped) if stamped else arrivals.stamp() as arrived_at:
            incoming = Incoming(auction, member, user.username, arrived_at, content(data), key_digest, body_digest)
            pending = Pending(incoming, place_all, _answer)
            if RUSH not in request.META:
                pending.settle(*place_all([incoming]))
        return pending


def _body_text(body: bytes) -> str:
    """The same for the same JSON, however it is spaced or ordered."""
    with suppress(ValueError, RecursionError):
        return json.dumps(json.loads(body), sort_keys=True)
    return body.decode("latin-1")


def _answer(row: Received | NotTaken) -> tuple[int, dict[str, Any]]:
    if row is NotTaken.KEY_REUSED:
        return 409, {"code": row.value, "detail": _("This Idempotency-Key was used with another body.")}
    if row is NotTaken.NOT_YET:
        detail = _("Nothing is confirmed. Send it again with the same key.")
        return HTTPStatus.TOO_EARLY, {"code": row.value, "detail": detail}  # which the gateway does for the sender
    if isinstance(row, NotTaken):
        detail = _("A member may send %(most)s bids in a round. This request is not a bid.")
        return 429, {"code": row.value, "detail": detail % {"most": MAX_BIDS_PER_ROUND}}
    remarks = [reason_view(Reason(**remark)) for remark in row.remarks]
    if row.accepted:
        return 201, {"status": "accepted", "warnings": remarks, "receipt": row.receipt}
    return 422, {"status": "rejected", "reasons": remarks, "receipt": row.receipt}


def receipt_download(row: Received) -> Response:
    return Response(
        row.receipt, headers={"Content-Disposition": f'attachment; filename="receipt-{row.public_id}.json"'}
    )
