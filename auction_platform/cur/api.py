"""Bids and complaints over HTTP."""

from collections.abc import Sequence
from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import PolymorphicProxySerializer, extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.serializers import Serializer
from rest_framework.views import APIView

from ..access.authentication import member_of, require_acting, signed_in
from ..auctions.api_input import read
from ..auctions.errors import ERRORS, ErrorSerializer
from ..auctions.kinds import find
from ..auctions.views import view_for
from ..live.receiving.intake_api import (
    ANSWERS,
    IDEMPOTENCY_KEY,
    AcceptedSerializer,
    Intake,
    Outcome,
    RejectedSerializer,
    receipt_download,
    worded,
)
from ..market.models import User
from ..rules.cur import bids as rules
from . import serializers
from .actions.bidding import LotBid, place_bids
from .actions.complaints import complain
from .models import Bid, CurAuction


class BidAnswersSerializer(Serializer):
    answers = PolymorphicProxySerializer(
        component_name="BidAnswer",
        serializers=[AcceptedSerializer, RejectedSerializer, ErrorSerializer],
        resource_type_field_name=None,
        many=True,
    )


def _lot_bid(data: dict[str, Any]) -> LotBid:
    exits = tuple(rules.Exit(**exit) for exit in data["exits"])
    return LotBid(data["contract"], data["round"], rules.Bid(data["closing_quantity"], exits), data.get("decided_at"))


def _worded(outcome: Outcome) -> tuple[int, dict[str, Any]]:
    if isinstance(outcome, Bid) and outcome.superseded:
        detail = _("A bid that was decided later is already in, and it stands. This request is not a bid.")
        return 409, {"code": "superseded", "detail": detail, "reasons": []}
    return worded(outcome)


class Bids(Intake[CurAuction, LotBid]):
    table = CurAuction
    serializer_class: type[Serializer] = serializers.BidSerializer
    only_admitted = True
    place = staticmethod(place_bids)

    def contents(self, data: dict[str, Any]) -> list[LotBid]:
        return [_lot_bid(data)]

    def stored(self, auction: CurAuction) -> QuerySet[Bid]:
        return Bid.with_superseded.filter(auction=auction)

    def answer(self, outcomes: Sequence[Outcome]) -> tuple[int, dict[str, Any]]:
        return _worded(outcomes[0])

    @extend_schema(request=serializers.BidSerializer, parameters=[IDEMPOTENCY_KEY], responses=ANSWERS)
    def post(self, request: Request, id: UUID) -> HttpResponse:
        """Bid in one lot. The bid's time is when the request's last byte arrived."""
        return self.receive()


class SeveralBids(Bids):
    serializer_class = serializers.SeveralBidsSerializer

    def contents(self, data: dict[str, Any]) -> list[LotBid]:
        return [_lot_bid(bid) for bid in data["bids"]]

    def answer(self, outcomes: Sequence[Outcome]) -> tuple[int, dict[str, Any]]:
        return 200, {"answers": [_worded(outcome)[1] for outcome in outcomes]}

    @extend_schema(
        request=serializer_class, parameters=[IDEMPOTENCY_KEY], responses={200: BidAnswersSerializer, **ERRORS}
    )
    def post(self, request: Request, id: UUID) -> HttpResponse:
        """Bid in several lots with one arrival time. Each bid is judged alone, and answered in the same order."""
        return self.receive()


class Receipt(APIView):
    @extend_schema(responses={200: dict, **ERRORS})
    def get(self, request: Request, id: UUID, bid: UUID) -> Response:
        """The signed receipt for one of the member's own bids."""
        return receipt_download(_own_bid(find(CurAuction, signed_in(request), id), signed_in(request), bid))


class Complaints(APIView):
    @extend_schema(request=serializers.ComplaintSerializer, responses={201: serializers.CurViewSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """Complain about a rejected bid, until post-validation ends."""
        user = signed_in(request)
        auction = find(CurAuction, user, id)
        require_acting(user)
        data = read(serializers.ComplaintSerializer, request.data)
        complain(auction, user, _own_bid(auction, user, data["bid"]), data["text"], data["replaces_later"])
        return Response(view_for(find(CurAuction, user, id), user), status=201)


def _own_bid(auction: CurAuction, user: User, bid_id: UUID) -> Bid:
    if bid := auction.bids.filter(member=member_of(user), public_id=bid_id).first():
        return bid
    raise Http404(_("There is no such bid."))
