"""Orders, validation, block requests and market prices over HTTP."""

from dataclasses import asdict
from datetime import datetime
from typing import Any
from uuid import NAMESPACE_OID, UUID, uuid5

from django.db.models import QuerySet
from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404
from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access.authentication import IsOperator, member_of, require_acting, signed_in
from ..auctions.api_input import StrictSerializer, read
from ..auctions.errors import ERRORS
from ..auctions.kinds import find
from ..auctions.refusals import refuse_if_any
from ..journal.encoding import time_text
from ..live.receiving.intake_api import ANSWERS, IDEMPOTENCY_KEY, Intake, receipt_download
from ..market.prices import market_at, price_faults, record_prices
from ..market.session_api import AT, asked_time, find_contract
from ..rules.call.orders import Action, Side
from ..rules.prices import optional_price_text
from . import serializers
from .actions.blocks import request_block
from .actions.ordering import Sent, place_all
from .models import CallAuction, Instruction
from .views.requests import request_view, requests_of

REQUESTS_LISTED = 100


class OrderIntake(Intake[CallAuction, Sent]):
    table = CallAuction
    place = staticmethod(place_all)
    instruction: Action

    def contents(self, data: dict[str, Any]) -> list[Sent]:
        side = Side(data["side"]) if "side" in data else None
        return [Sent(self.instruction, self._order(), side, data.get("price"), data.get("quantity"))]

    def stored(self, auction: CallAuction) -> QuerySet[Instruction]:
        return auction.instructions.all()

    def subject(self) -> str:
        return f"{self.instruction} {self._order()}"

    def _order(self) -> str:
        return str(self.kwargs.get("order", ""))


class Orders(OrderIntake):
    instruction = Action.ENTER
    serializer_class = serializers.OrderSerializer

    @extend_schema(request=serializers.OrderSerializer, parameters=[IDEMPOTENCY_KEY], responses=ANSWERS)
    def post(self, request: Request, id: UUID) -> HttpResponse:
        """Enter a limit order. Its time is when the request's last byte arrived, and the receipt names its id."""
        return self.receive()


class ChangeOrder(OrderIntake):
    instruction = Action.CHANGE
    serializer_class = serializers.OrderChangeSerializer

    @extend_schema(request=serializers.OrderChangeSerializer, parameters=[IDEMPOTENCY_KEY], responses=ANSWERS)
    def post(self, request: Request, id: UUID, order: UUID) -> HttpResponse:
        """A new price or a larger quantity takes a new time."""
        return self.receive()


class WithdrawOrder(OrderIntake):
    instruction = Action.WITHDRAW
    serializer_class = StrictSerializer

    @extend_schema(request=None, parameters=[IDEMPOTENCY_KEY], responses=ANSWERS)
    def post(self, request: Request, id: UUID, order: UUID) -> HttpResponse:
        """Take an order out of the book."""
        return self.receive()


class Receipt(APIView):
    @extend_schema(responses={200: dict, **ERRORS})
    def get(self, request: Request, id: UUID, instruction: UUID) -> Response:
        """The signed receipt for one of the member's own instructions."""
        user = signed_in(request)
        own = find(CallAuction, user, id).instructions.filter(member=member_of(user))
        if found := own.filter(public_id=instruction).first():
            return receipt_download(found)
        raise Http404(_("You have no such order in the book."))


class BlockRequests(APIView):
    @extend_schema(
        operation_id="block_requests_list", responses={200: serializers.BlockRequestViewSerializer(many=True), **ERRORS}
    )
    def get(self, request: Request) -> Response:
        """The latest hundred: a member's own, or all of them for an overseer."""
        return Response([request_view(one) for one in requests_of(signed_in(request))[:REQUESTS_LISTED]])

    @extend_schema(
        parameters=[IDEMPOTENCY_KEY],
        request=serializers.BlockRequestSerializer,
        responses={201: serializers.BlockRequestViewSerializer, **ERRORS},
    )
    def post(self, request: Request) -> Response:
        """Ask for a block auction. The answer has each check, and says when it could run if not as wanted."""
        user = signed_in(request)
        member, key = require_acting(user), request.headers.get("Idempotency-Key")
        request_id = None if key is None else uuid5(NAMESPACE_OID, f"{member.pk} {key}")
        made = request_block(member, user, read(serializers.BlockRequestSerializer, request.data), request_id)
        return Response(request_view(made), status=201)


class OneBlockRequest(APIView):
    @extend_schema(responses={200: serializers.BlockRequestViewSerializer, **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """A request with its checks and the operator's decision."""
        return Response(request_view(get_object_or_404(requests_of(signed_in(request)), pk=id)))


class MarketPrices(APIView):
    def get_permissions(self) -> Any:
        return [IsOperator()] if self.request.method == "POST" else super().get_permissions()

    @extend_schema(parameters=[AT], responses={200: serializers.MarketPricesSerializer, **ERRORS})
    def get(self, request: Request, code: str) -> Response:
        """A contract's prices in the continuous market, as the operator has entered them."""
        return self._prices(find_contract(code).code, asked_time(request))

    @extend_schema(
        request=serializers.MarketPricesSerializer, responses={200: serializers.MarketPricesSerializer, **ERRORS}
    )
    def post(self, request: Request, code: str) -> Response:
        """Enter prices from the continuous market."""
        contract, prices = find_contract(code).code, read(serializers.MarketPricesSerializer, request.data)
        at = prices.pop("at", timezone.now())
        refuse_if_any("not_trading", price_faults(contract, prices, at))
        record_prices(contract, prices, at, signed_in(request))
        return self._prices(contract, at)

    @staticmethod
    def _prices(contract: str, at: datetime) -> Response:
        prices = {kind: optional_price_text(price) for kind, price in asdict(market_at(contract, at)).items()}
        return Response({**prices, "at": time_text(at)})
