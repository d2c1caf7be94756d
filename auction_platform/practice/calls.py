"""A trader's practice call auction, in which robots buy and sell through the same action as people."""

import random
from datetime import timedelta
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from ..auctions import lifecycle
from ..auctions.models import Auction, Status
from ..call.actions.drafts import create_draft
from ..call.actions.ordering import Sent, place_all
from ..call.models import CallAuction, Phase
from ..journal.encoding import sha256
from ..live.arrivals import arrivals
from ..live.receiving.intake import Incoming
from ..market.models import User
from ..rules.call.orders import Action, Side
from ..rules.call.timing import Occasion
from .auctions import make_room, robot_member, sample_contract
from .models import Practice, RobotOrder
from .robots import TURN_SECONDS

CALL_SECONDS = 120
REFERENCE_PRICE = Decimal("60.00")
PRICE_STEP = Decimal("0.10")
ROBOT_SIDES = (Side.BUY, Side.SELL) * 3
# Steps from the reference price towards the other side, and the seconds within which each order is sent.
# Every robot's first order crosses, so the book has a price from its first seconds.
ROBOT_ORDERS = ((range(1, 9), 4), (range(-6, 4), 40), (range(-14, -3), 80))


@transaction.atomic
def set_up_practice_call(owner: User, chance: random.Random | None = None) -> Auction:
    """It waits for its owner to press Start, at any hour."""
    chance = chance or random.SystemRandom()
    member = make_room(owner)
    robots = [robot_member(str(number), f"Robot {number}") for number in range(1, len(ROBOT_SIDES) + 1)]
    terms = {
        "name": _("Practice: call auction"),
        "occasion": Occasion.VOLATILITY.value,
        "contracts": [sample_contract("YR")],
        "call_seconds": CALL_SECONDS,
        "reference_price": REFERENCE_PRICE,
        "min_price": REFERENCE_PRICE - 10,
        "max_price": REFERENCE_PRICE + 10,
        "max_quantity": 200,
        "practice": True,
        "supervised": False,
        "members": [one.code for one in (member, *robots)],
    }
    auction = create_draft(terms, owner, private_to=None if settings.DEMO else owner, waiting_for="start")
    RobotOrder.objects.bulk_create(
        RobotOrder(
            auction=auction,
            member=robot,
            side=side.value,
            price=REFERENCE_PRICE + PRICE_STEP * chance.choice(steps) * (1 if side is Side.BUY else -1),
            quantity=5 * chance.randint(1, 6),
            wait=timedelta(seconds=chance.randrange(seconds)),
        )
        for robot, side in zip(robots, ROBOT_SIDES, strict=True)
        for steps, seconds in ROBOT_ORDERS
    )
    Practice.objects.create(auction=auction, owner=owner)
    lifecycle.announce(auction, owner)
    return auction


def let_robots_order() -> float:
    """Every web process does this. An idempotency key keeps two from sending one order."""
    waiting = RobotOrder.objects.filter(auction__status=Status.RUNNING, auction__phase=Phase.CALL)
    for planned in waiting.select_related("member", "auction").order_by("wait"):
        if planned.auction.periods[0][0] + planned.wait <= timezone.now():
            auction = CallAuction.objects.get(pk=planned.auction_id)
            sent = Sent(Action.ENTER, side=Side(planned.side), price=planned.price, quantity=planned.quantity)
            with arrivals.stamp() as arrived_at:
                place_all([Incoming(auction, planned.member, "robot", arrived_at, sent, sha256(str(planned.pk)))])
            planned.delete()
    return TURN_SECONDS
