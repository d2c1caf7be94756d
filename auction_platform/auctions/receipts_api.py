"""Where a member hands in its receipts, to learn whether the journal has them."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access.authentication import member_of, signed_in
from .api_input import StrictSerializer, read
from .errors import ERRORS
from .kinds import find_any
from .lost_records import hand_in

MAX_RECEIPTS = 50


class HandedInSerializer(StrictSerializer):
    receipts = serializers.ListField(child=serializers.DictField(), min_length=1, max_length=MAX_RECEIPTS)


class MissingReceiptsSerializer(serializers.Serializer):
    missing = serializers.ListField(child=serializers.UUIDField())


class HandInReceipts(APIView):
    @extend_schema(request=HandedInSerializer, responses={200: MissingReceiptsSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """Any that the journal lacks is shown to the operator, and stands in the report. It does not become a bid."""
        user = signed_in(request)
        auction, member = find_any(user, id), member_of(user)
        receipts = read(HandedInSerializer, request.data)["receipts"]
        return Response({"missing": hand_in(auction, user, member, receipts)})
