"""Bids and complaints over HTTP."""

from typing import Any
from uuid import UUID

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access.authentication import member_of, require_acting, signed_in
from ..auctions.api_input import read
from ..auctions.errors import ERRORS
from ..auctions.kinds import find
from ..auctions.views import view_for
from ..live.receiving.intake_api import ANSWERS, IDEMPOTENCY_KEY, Intake, receipt_download
from ..market.models import User
from ..rules.cur import bids as rules
from . import serializers
from .actions.bidding import LotBid, place_bids
from .actions.complaints import complain
from .models import Bid, CurAuction


def _lot_bid(data: dict[str, Any]) -> LotBid:
    exits = tuple(rules.Exit(**exit) for exit in data["exits"])
    return LotBid(data["contract"], data["round"], rules.Bid(data["closing_quantity"], exits))


class Bids(Intake[CurAuction, LotBid]):
    table = CurAuction
    serializer_class = serializers.BidSerializer
    only_admitted = True
    place = staticmethod(place_bids)

    def contents(self, data: dict[str, Any]) -> list[LotBid]:
        return [_lot_bid(data)]

    def stored(self, auction: CurAuction) -> QuerySet[Bid]:
        return auction.bids.all()

    @extend_schema(request=serializers.BidSerializer, parameters=[IDEMPOTENCY_KEY], responses=ANSWERS)
    def post(self, request: Request, id: UUID) -> HttpResponse:
        """Bid in one lot. The bid's time is when the request's last byte arrived."""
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
