"""The shapes of the API for call auctions, block requests and market prices."""

from typing import Any

from rest_framework import serializers

from ..auctions.api_input import (
    MAX_REASON_LENGTH,
    ContractCode,
    Flag,
    Moment,
    OneOf,
    Price,
    Quantity,
    StrictSerializer,
    Text,
    Whole,
)
from ..auctions.schema import ShapeSerializer, ViewSerializer
from ..market.models import Side
from ..rules import limits
from ..rules.call.timing import Occasion
from . import labels
from .models import Book
from .views.shapes import BlockRequestView, CallMemberView, CallOverseerView

LEAST_CALL_SECONDS = 35  # ours: the earliest end must leave some time to send an order
USUAL_CALL_SECONDS = 600
MAX_STRIP = 36


def product() -> serializers.ListField:
    help_text = "One contract, or several as a strip."
    return serializers.ListField(child=ContractCode(), min_length=1, max_length=MAX_STRIP, help_text=help_text)


def optional_price(**options: Any) -> Price:
    return Price(required=False, allow_null=True, **options)


class CallDraftSerializer(StrictSerializer):
    name = Text(max_length=200)
    model = OneOf(["call"])
    occasion = OneOf(labels.SCHEDULED, default=Occasion.VOLATILITY.value)
    contracts = product()
    starts_at = Moment(required=False, allow_null=True, help_text="Unless given, it starts when it is announced.")
    call_seconds = Whole(min_value=LEAST_CALL_SECONDS, max_value=limits.MAX_PHASE_SECONDS, default=USUAL_CALL_SECONDS)
    book = OneOf(Book.values, required=False)
    method = OneOf(list(labels.METHODS), required=False)
    shows_indicative = Flag(required=False)
    notice = Text(max_length=MAX_REASON_LENGTH, allow_blank=True, default="", help_text="Unless open and symmetric.")
    for_last_resort = Flag(required=False)
    min_price = optional_price()
    max_price = optional_price()
    min_quantity = Quantity(1, required=False)
    max_quantity = Quantity(1, required=False)
    reference_price = optional_price(help_text="Unless given, the market's when the call opens.")
    reference_reason = Text(
        max_length=MAX_REASON_LENGTH, allow_blank=True, required=False, help_text="Why it is not the market's."
    )
    practice = Flag(default=False)
    supervised = Flag(default=True)
    members = serializers.ListField(
        child=Text(max_length=20),
        max_length=limits.MAX_MEMBERS,
        default=list,
        help_text="Who sees a practice auction. Unless given, every member.",
    )


class OrderChangeSerializer(StrictSerializer):
    price = Price(on_tick=False)
    quantity = Quantity()


class OrderSerializer(OrderChangeSerializer):
    side = OneOf(Side.values)


class CallViewSerializer(ViewSerializer):
    shapes = (CallMemberView, CallOverseerView)


class BlockRequestSerializer(StrictSerializer):
    contracts = product()
    side = OneOf(Side.values)
    quantity = Quantity(1)
    price = Price()
    wanted_start = Moment()


class BlockRequestViewSerializer(ShapeSerializer):
    shape = BlockRequestView


class MarketPricesSerializer(StrictSerializer):
    """A price that is left out stays as it was. Null says that there is none."""

    best_bid = optional_price()
    best_offer = optional_price()
    last_trade = optional_price()
    reference_price = optional_price()
    at = Moment(required=False, help_text="When they began to hold. Now, unless given.")
