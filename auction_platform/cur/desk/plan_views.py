"""What a member is told of its plans. It is worked out from the member's own view, so it can disclose nothing more."""

from collections import Counter
from collections.abc import Collection
from decimal import Decimal

from ...auctions.kinds import View
from ...journal.encoding import time_text
from ...market.models import Member
from ...rules.cur.bids import Exit
from ...rules.cur.phases import BEFORE_PROCESSING, Phase
from ...rules.cur.supply_curves import bid_from_curve, may_bid_unattended, quantity_below_curve
from ...rules.cur.terms import Model, RoundTerms
from ...rules.prices import optional_price_text, price_text
from ..models import CurAuction, LotStatus, Plan
from .plans import curve_of


def proposal(curve: Collection[Exit], view: View, lot: View) -> View | None:
    """The curve as a bid in the round under way, and all that differs. None if the member cannot bid in one."""
    held = lot["opening_quantity"]
    if not (held and lot["closing_price"] and view["phase"] in BEFORE_PROCESSING and _is_open(view, lot)):
        return None
    prices = Decimal(lot["opening_price"]), Decimal(lot["closing_price"])
    bid, moves = bid_from_curve(curve, RoundTerms(Model(view["model"]), view["round"], *prices), held)
    repeats = Counter(step.price for step in curve)
    return {
        "round": view["round"],
        "bid": bid.as_json(),
        "moves": [
            {"quantity": one.quantity, "planned": optional_price_text(one.planned), "offered": price_text(one.offered)}
            for one in reversed(moves)
        ],
        "below_plan": quantity_below_curve(curve, prices[0], held),
        "not_held": max(0, sum(step.quantity for step in curve) - held),
        "repeated_prices": [price_text(price) for price, times in repeats.items() if times > 1],
    }


def plan_views(auction: CurAuction, member: Member, view: View) -> list[View]:
    lots = {lot["contract"]: lot for lot in view["lots"]}
    plans = Plan.objects.filter(lot__auction=auction, member=member).select_related("lot").order_by("lot")
    at_opening = auction.bids.filter(
        during_round=auction.round_number, member=member, arrived_at__in=[start for start, _ in auction.periods[:1]]
    )
    placed = dict(at_opening.values_list("contract", "public_id"))
    return [
        {
            "contract": plan.lot.contract,
            "steps": plan.steps,
            "automatic": plan.automatic,
            "saved_by": plan.saved_by,
            "saved_at": time_text(plan.saved_at),
            "proposal": proposal(curve_of(plan), view, lots[plan.lot.contract]),
            "placed_bid": placed.get(plan.lot.contract),
            **_next_opening(plan, view, lots[plan.lot.contract]),
        }
        for plan in plans
    ]


def _is_open(view: View, lot: View) -> bool:
    return lot["status"] == LotStatus.OPEN and not view["ended_at"]


def _next_opening(plan: Plan, view: View, lot: View) -> View:
    """Whether the plan bids when submission next opens, and how many contracts keep it from doing so."""
    held, curve = lot["opening_quantity"], curve_of(plan)
    if not (plan.automatic and held and _is_open(view, lot)):
        return {"will_bid": False, "held_back_by": 0}
    if view["phase"] not in (None, Phase.INITIAL_INFORMATION):
        return {"will_bid": view["model"] == Model.CLOCK, "held_back_by": 0}
    opening_price = Decimal(lot["opening_price"])
    will_bid = may_bid_unattended(curve, view["round"] or 1, opening_price, held)
    return {"will_bid": will_bid, "held_back_by": 0 if will_bid else quantity_below_curve(curve, opening_price, held)}
