"""What the API takes for a CUR auction, and what it answers."""

from collections import Counter
from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from ..auctions.api_input import ContractCode, Flag, Moment, OneOf, Price, Quantity, StrictSerializer, Text, Whole
from ..auctions.schema import ViewSerializer
from ..market.wording import words
from ..rules import limits
from ..rules.cur.bands import DEFAULT_BOUNDS, check_bounds
from ..rules.cur.phases import DEFAULT_SECONDS, Phase
from ..rules.cur.terms import Model
from ..rules.reasons import BadValue
from .views.shapes import CurMemberView, CurOutsiderView, CurOverseerView

MAX_BANDS = 50
MAX_GROUPS = 500
MAX_GROUP_MWH = 10**12 - 1
MAX_CONDITIONS_LENGTH = 5000


def listed(child: serializers.Field, most: int, **options: Any) -> serializers.ListField:
    return serializers.ListField(child=child, max_length=most, **options)


class LimitSerializer(StrictSerializer):
    member = Text(max_length=20)
    quantity = Quantity(min_value=0)


class SellerSerializer(LimitSerializer):
    limit = Quantity(min_value=0, required=False, allow_null=True)


class DemandSerializer(SellerSerializer):
    price = Price(required=False, help_text="For the CUR's steps below the reserve price, in a clock auction.")


class LotSerializer(StrictSerializer):
    contract = ContractCode()
    reserve_price = Price()
    closing_prices = listed(Price(), limits.MAX_ROUNDS, default=list)
    demand = listed(DemandSerializer(), limits.MAX_MEMBERS)
    sellers = listed(SellerSerializer(), limits.MAX_MEMBERS, default=list)
    seller_limit = Quantity(min_value=0, allow_null=True, default=None)
    buyer_limit = Quantity(min_value=0, allow_null=True, default=None)
    limits = listed(LimitSerializer(), limits.MAX_MEMBERS, default=list)


class PhaseSecondsSerializer(StrictSerializer):
    def get_fields(self) -> dict[str, serializers.Field]:
        return {
            phase: Whole(min_value=int(phase == Phase.SUBMISSION), max_value=limits.MAX_PHASE_SECONDS, default=seconds)
            for phase, seconds in DEFAULT_SECONDS.items()
        }


class GroupLimitSerializer(StrictSerializer):
    name = Text(max_length=100)
    members = listed(Text(max_length=20), limits.MAX_MEMBERS, min_length=1)
    mwh = Whole(
        min_value=0, max_value=MAX_GROUP_MWH, help_text="The most that they may declare together, over all lots."
    )


class CurDraftSerializer(StrictSerializer):
    name = Text(max_length=200)
    model = OneOf([model.value for model in Model])
    starts_at = Moment()
    practice = Flag(default=False)
    supervised = Flag(default=True)
    # A callable keeps the default out of the schema, where client generators refuse an object as a default.
    phase_seconds = PhaseSecondsSerializer(default=DEFAULT_SECONDS.copy)
    band_bounds = listed(Whole(), MAX_BANDS, default=list(DEFAULT_BOUNDS))
    admits_suppliers = Flag(required=False, help_text="As buyers. Unless given, true if the demand lists one.")
    conditions = Text(max_length=MAX_CONDITIONS_LENGTH, allow_blank=True, default="")
    allows_plans = Flag(default=False, help_text="Sellers may have their plans submitted when each round opens.")
    blind_validation = Flag(default=False, help_text="A round's bids stay sealed from the overseers until processing.")
    second_operator = Flag(default=False, help_text="Grave actions answer 202 until a second person approves them.")
    regulator_validates = Flag(default=False, help_text="A clock auction's result waits for the regulator too.")
    backup_bids = Flag(default=False, help_text="The desk may enter a bid that a seller gives by telephone.")
    publish_at = Moment(allow_null=True, default=None, help_text="The public sees no result before this time.")
    group_limits = listed(GroupLimitSerializer(), MAX_GROUPS, default=list)
    lots = listed(LotSerializer(), limits.MAX_LOTS, min_length=1)

    def validate_band_bounds(self, bounds: list[int]) -> list[int]:
        try:
            check_bounds(bounds)
        except BadValue as error:
            raise serializers.ValidationError(words(error)) from None
        return bounds


class ExitSerializer(StrictSerializer):
    price = Price(on_tick=False)
    quantity = Quantity()


class BidContentSerializer(StrictSerializer):
    closing_quantity = Quantity(default=0)
    exits = listed(ExitSerializer(), limits.MAX_EXITS_IN_REQUEST, default=list)


class BidSerializer(BidContentSerializer):
    contract = ContractCode()
    round = Whole(min_value=0, max_value=limits.MAX_ROUNDS)
    decided_at = Moment(
        required=False,
        help_text="The server's time when you chose this bid. It then cannot replace one that was chosen later.",
    )


class SeveralBidsSerializer(StrictSerializer):
    bids = listed(BidSerializer(), limits.MAX_LOTS, min_length=1)

    def validate_bids(self, bids: list[dict[str, Any]]) -> list[dict[str, Any]]:
        contract, times = Counter(bid["contract"] for bid in bids).most_common(1)[0]
        if times > 1:
            raise serializers.ValidationError(_("%(contract)s has more than one bid here.") % {"contract": contract})
        return bids


class ComplaintSerializer(StrictSerializer):
    bid = serializers.UUIDField(help_text="The id in the rejected bid's receipt.")
    text = Text(max_length=1000, allow_blank=True, default="")
    replaces_later = Flag(default=False, help_text="If upheld, the bid replaces the member's later valid bid.")


class CurViewSerializer(ViewSerializer):
    shapes = (CurMemberView, CurOutsiderView, CurOverseerView)
