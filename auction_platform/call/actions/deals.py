"""Bilateral deals (Aviso 05/2007 §10-13), and the volume auctions that start from them (Circular 04/2006 §26)."""

from collections.abc import Mapping
from typing import Any
from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _

from ...auctions import lifecycle
from ...auctions.changes import changing
from ...auctions.refusals import Invalid, refuse_if_any
from ...market.models import User, trading_calendar
from ...rules.call.orders import Side
from ...rules.call.procedure.announcing import DealAuctioned
from ...rules.call.timing import VOLUME_CALL, Occasion
from ...rules.call.validation import NOT_IN_GOOD_STANDING
from ...rules.contracts import parse_contract
from ...rules.session import deal_decision_faults, registration_faults, trade_and_clearing_dates
from ..models import BilateralDeal, CallAuction, Submission
from .drafts import create_draft
from .ordering import enter_fixed_order
from .participants import use_account
from .submissions import deciding, time_of_receipt


def record_deal(actor: User, agreed: Mapping[str, Any], key: UUID) -> BilateralDeal:
    """The same key again gets the first deal."""
    received_at = time_of_receipt(agreed.get("received_at"))
    if agreed["buyer"].member_id == agreed["seller"].member_id:
        raise Invalid([("seller", _("A deal is between two different members."))])
    refuse_if_any(
        "outside_window", registration_faults(parse_contract(agreed["contract"]), received_at, trading_calendar())
    )
    fields = {field: agreed[field] for field in ("contract", "buyer", "seller", "quantity", "price")}
    defaults = {**fields, "received_at": received_at, "entered_by": actor.username}
    return BilateralDeal.objects.get_or_create(pk=key, defaults=defaults)[0]


def accept(deal: BilateralDeal, actor: User) -> None:
    with deciding(deal, actor, Submission.State.ACCEPTED) as deal:
        _require_acceptable(deal)
        deal.clearing_date = trade_and_clearing_dates(deal.received_at, trading_calendar())[1]


def reject(deal: BilateralDeal, actor: User, reason: str) -> None:
    with deciding(deal, actor, Submission.State.REFUSED, reason):
        pass


def start_volume_auction(deal: BilateralDeal, actor: User) -> CallAuction:
    with deciding(deal, actor, Submission.State.ACCEPTED) as deal:
        _require_acceptable(deal)
        terms = {
            "name": deal.contract,
            "occasion": Occasion.VOLUME.value,
            "contracts": [deal.contract],
            "call_seconds": VOLUME_CALL.seconds,
            **dict.fromkeys(("min_price", "max_price", "reference_price"), deal.price),
        }
        deal.auction = auction = create_draft(terms, actor)
        lifecycle.announce(auction, actor)
        with changing(auction, actor) as change:
            change.enact(DealAuctioned(str(deal.pk), deal.received_at))
            for account, side in ((deal.buyer, Side.BUY), (deal.seller, Side.SELL)):
                use_account(change, account)
                enter_fixed_order(change, account.member, side, deal.price, deal.quantity)
    return auction


def _require_acceptable(deal: BilateralDeal) -> None:
    in_good_standing = deal.buyer.member.in_good_standing and deal.seller.member.in_good_standing
    faults = [*deal_decision_faults(deal.received_at, timezone.now())]
    refuse_if_any("not_acceptable", faults if in_good_standing else [*faults, NOT_IN_GOOD_STANDING])
