"""A seller's private plans: saving one, and the bids that automatic ones place. A plan is never journalled."""

from collections.abc import Iterable
from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal

from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from ...auctions.changes import Change, lock
from ...auctions.models import LIVE, Status
from ...auctions.refusals import Refused, require_status
from ...live.receiving.intake import Incoming
from ...market.models import Member, Side
from ...rules.cur.bids import Exit
from ...rules.cur.supply_curves import bid_from_curve, may_bid_unattended
from ...rules.prices import price_text
from ..actions.bidding import Judge, LotBid, take_bids
from ..models import CurAuction, Plan
from ..positions import accepted_declarations


def curve_of(plan: Plan) -> list[Exit]:
    return [Exit(Decimal(step["price"]), step["quantity"]) for step in plan.steps]


def not_a_seller(contract: str) -> Refused:
    return Refused("not_a_seller", _("You are not a seller of %(contract)s in this auction.") % {"contract": contract})


@dataclass(frozen=True)
class SeenPlan:
    """The plan that a trader saw, and means to replace."""

    saved_at: datetime | None  # None if there was none


def _require_unchanged(earlier: Plan | None, seen: SeenPlan) -> None:
    if earlier is None and seen.saved_at is not None:
        raise Refused("plan_changed", _("This plan has been erased since you saw it. Yours is not saved."))
    if earlier is not None and earlier.saved_at != seen.saved_at:
        text = _("%(user)s has saved another plan since you saw it. Yours is not saved.")
        raise Refused("plan_changed", text % {"user": earlier.saved_by})


@transaction.atomic
def save_plan(
    auction: CurAuction,
    member: Member,
    username: str,
    contract: str,
    curve: Iterable[Exit],
    automatic: bool,
    seen: SeenPlan | None = None,
) -> None:
    """A plan with no steps is erased. The lock puts this wholly before or after a submission phase's opening."""
    auction = lock(auction)
    steps = [
        {"price": price_text(step.price), "quantity": step.quantity}
        for step in sorted(curve, key=lambda step: step.price, reverse=True)
    ]
    stored = Plan.objects.filter(lot__auction=auction, lot__contract=contract, member=member)
    earlier = stored.first()
    is_change = bool(steps) if earlier is None else (earlier.steps, earlier.automatic) != (steps, automatic)
    if seen and is_change:
        _require_unchanged(earlier, seen)
    if not steps:
        stored.delete()
        return
    # The lot's own status is not consulted: it changes before members may know of it.
    require_status(auction, Status.ANNOUNCED, *LIVE)
    declared = accepted_declarations(auction).filter(lot__contract=contract, member=member, side=Side.SELL).first()
    if declared is None:
        raise not_a_seller(contract)
    if automatic and not auction.allows_plans:
        raise Refused("plans_not_allowed", _("This auction's terms do not let a plan bid by itself."))
    if is_change:  # a retry keeps its rank
        saved = {"steps": steps, "automatic": automatic, "saved_by": username, "saved_at": timezone.now()}
        Plan.objects.update_or_create(lot_id=declared.lot_id, member=member, defaults=saved)


class AutomaticBids:
    """Worked out before submission opens, so that the work takes nothing from the phase."""

    def __init__(self, auction: CurAuction) -> None:
        automatic = Plan.objects.filter(lot__auction=auction, automatic=True).select_related("lot", "member")
        plans = list(automatic.order_by("saved_at", "pk"))
        self.judge = Judge(auction, {plan.member_id for plan in plans})
        self.bids = [(plan, bid) for plan in plans if (bid := self._bid_of(plan))]

    def _bid_of(self, plan: Plan) -> LotBid | None:
        contract, curve = plan.lot.contract, curve_of(plan)
        lot_round, held = self.judge.rounds.get(contract), self.judge.held.get((contract, plan.member_id), 0)
        if lot_round is None or not may_bid_unattended(curve, lot_round.number, lot_round.opening_price, held):
            return None
        bid, _moves = bid_from_curve(curve, lot_round.terms(self.judge.auction.rules_model), held)
        return LotBid(contract, lot_round.number, bid)

    def place(self, change: Change[CurAuction]) -> None:
        """All at the opening instant, where the order of storing decides the rank."""
        requests = [Incoming(change.auction, plan.member, plan.saved_by, change.now, bid) for plan, bid in self.bids]
        take_bids(change, self.judge, requests)
