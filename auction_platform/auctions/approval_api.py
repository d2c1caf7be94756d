"""An auction's waiting requests in the API, so that a script can be the second person's hand too."""

from uuid import UUID

from django.shortcuts import get_object_or_404
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import exceptions, serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ..access import approvals
from ..access.authentication import signed_in
from ..access.models import Approval
from .api import VIEW
from .errors import ERRORS
from .grave_requests import decide, requests_about
from .kinds import find_any
from .models import Auction
from .views import view_for


class WaitingRequestSerializer(serializers.Serializer):
    id = serializers.UUIDField()
    asked_by = serializers.CharField()
    asked_at = serializers.DateTimeField()
    consequences = serializers.SerializerMethodField()

    def get_consequences(self, approval: Approval) -> list[str]:
        return approvals.MATTERS[approval.matter].consequences(approval)


def _overseen(request: Request, auction_id: UUID) -> Auction:
    auction = find_any(signed_in(request), auction_id)
    if signed_in(request).is_trader:
        raise exceptions.PermissionDenied(_("Only an operator or a regulator can do this."))
    return auction


class WaitingRequests(APIView):
    @extend_schema(responses={200: WaitingRequestSerializer(many=True), **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """The grave actions that wait for a second person, the oldest first."""
        waiting = approvals.waiting(requests_about(_overseen(request, id)))
        return Response(WaitingRequestSerializer(waiting, many=True).data)


class Approve(APIView):
    """Approve a request, which is then carried out in the name of whoever asked."""

    approves = True

    @extend_schema(request=None, responses={200: VIEW, **ERRORS})
    def post(self, request: Request, id: UUID, approval: UUID) -> Response:
        user = signed_in(request)
        decide(get_object_or_404(requests_about(_overseen(request, id)), pk=approval), user, approves=self.approves)
        return Response(view_for(find_any(user, id), user))


class Decline(Approve):
    """Decline a request, or withdraw your own."""

    approves = False
