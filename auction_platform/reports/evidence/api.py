"""What the room keeps for its member."""

from uuid import UUID

from drf_spectacular.utils import extend_schema
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import member_of, signed_in
from ...auctions.errors import ERRORS
from ...auctions.kinds import find
from ...auctions.models import Auction
from .issuing import member_file


class OwnEvidence(APIView):
    @extend_schema(operation_id="auctions_evidence", responses={200: dict, **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """What receipts.json holds. This is not journalled and takes no lock, so it suits asking after each round."""
        user = signed_in(request)
        return Response(member_file(find(Auction, user, id), member_of(user)))
