"""A member's plans over HTTP. No other role has a route to them."""

from typing import Any
from uuid import UUID

from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import member_of, require_acting, signed_in
from ...auctions.api_input import ContractCode, Flag, Moment, Price, Quantity, StrictSerializer, read
from ...auctions.errors import ERRORS
from ...auctions.kinds import find
from ...auctions.refusals import Refused
from ...auctions.views import view_for
from ...market.models import Side, User
from ...rules.cur.bids import Exit
from ...rules.cur.supply_curves import MAX_STEPS
from ..models import CurAuction
from ..serializers import listed
from .plan_views import plan_views, proposal
from .plans import SeenPlan, not_a_seller, save_plan


class CurveStepSerializer(StrictSerializer):
    price = Price(help_text="The least price at which this quantity is sold.")
    quantity = Quantity(min_value=1, help_text="Further to that of the cheaper steps.")


class CurveSerializer(StrictSerializer):
    contract = ContractCode()
    steps = listed(CurveStepSerializer(), MAX_STEPS)


class PlanSerializer(CurveSerializer):
    automatic = Flag(default=False, help_text="Bid when each submission opens, if the auction's terms allow it.")


class PlanToSaveSerializer(PlanSerializer):
    replaces = Moment(
        required=False,
        allow_null=True,
        help_text="The saved_at of the plan that you saw, or null for none. If that has changed, the answer is 409.",
    )


class MoveSerializer(serializers.Serializer):
    quantity = serializers.IntegerField()
    planned = Price(allow_null=True, help_text="Null for quantity that the curve leaves out.")
    offered = Price()


class ProposalSerializer(serializers.Serializer):
    round = serializers.IntegerField()
    bid = serializers.DictField(help_text="Its closing_quantity and exits.")
    moves = MoveSerializer(many=True)
    below_plan = serializers.IntegerField(help_text="Offered at the opening price, below the curve or beyond it.")
    not_held = serializers.IntegerField(help_text="The curve's dearest contracts, past the opening quantity.")
    repeated_prices = serializers.ListField(child=Price(), help_text="Steps at these prices were added together.")


class SavedPlanSerializer(PlanSerializer):
    saved_by = serializers.CharField()
    saved_at = serializers.DateTimeField()
    proposal = ProposalSerializer(allow_null=True)
    placed_bid = serializers.UUIDField(allow_null=True, help_text="The bid placed when this round's submission opened.")
    will_bid = serializers.BooleanField(help_text="When submission next opens, if the member still holds anything.")
    held_back_by = serializers.IntegerField(help_text="Contracts that keep an automatic plan from bidding in round 1.")


class PlansSerializer(serializers.Serializer):
    plans = SavedPlanSerializer(many=True)


def _curve(data: dict[str, Any]) -> list[Exit]:
    return [Exit(**step) for step in data["steps"]]


def _plans(user: User, auction_id: UUID) -> Response:
    auction = find(CurAuction, user, auction_id)
    return Response({"plans": plan_views(auction, member_of(user), view_for(auction, user))})


class Plans(APIView):
    @extend_schema(responses={200: PlansSerializer, **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """The member's own plans, each with the bid that it makes in this round."""
        return _plans(signed_in(request), id)

    @extend_schema(request=PlanToSaveSerializer, responses={200: PlansSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """Save the plan for one lot, or erase it by sending no steps. A bid that is already in stays as it is."""
        user = signed_in(request)
        auction, member = find(CurAuction, user, id), require_acting(user)
        data = read(PlanToSaveSerializer, request.data)
        seen = SeenPlan(data["replaces"]) if "replaces" in data else None
        save_plan(auction, member, user.username, data["contract"], _curve(data), data["automatic"], seen)
        return _plans(user, id)


class Proposals(APIView):
    @extend_schema(request=CurveSerializer, responses={200: ProposalSerializer, **ERRORS})
    def post(self, request: Request, id: UUID) -> Response:
        """The bid that a supply curve makes in this round. Nothing is bid or stored."""
        user = signed_in(request)
        auction = find(CurAuction, user, id)
        member_of(user)
        data, view = read(CurveSerializer, request.data), view_for(auction, user)
        lot = next((lot for lot in view["lots"] if lot["contract"] == data["contract"]), None)
        if lot is None or lot["side"] != Side.SELL:
            raise not_a_seller(data["contract"])
        if proposed := proposal(_curve(data), view, lot):
            return Response(proposed)
        raise Refused("no_round", _("You have nothing to bid with in %(contract)s now.") % data)
