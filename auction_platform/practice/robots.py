"""Robots bid their private costs, through the same action as people."""

from decimal import Decimal

from django.db.models import F
from django.utils import timezone

from ..auctions.models import Status
from ..cur.actions.bidding import Judge, LotBid, place_bids
from ..cur.models import CurAuction
from ..journal.encoding import sha256
from ..live.arrivals import arrivals
from ..live.receiving.intake import Incoming
from ..rules.cur.bids import Exit
from ..rules.cur.phases import Phase
from ..rules.cur.supply_curves import bid_from_curve
from .models import Robot

TURN_SECONDS = 0.5


def let_robots_bid() -> float:
    """Every web process does this. An idempotency key keeps two from bidding for one robot."""
    bidding = Robot.objects.filter(auction__status=Status.RUNNING, auction__phase=Phase.SUBMISSION)
    for robot in bidding.filter(last_round__lt=F("auction__round")).select_related("member", "auction"):
        start, end = robot.auction.phase_started_at, robot.auction.phase_ends_at
        if start and end and start + (end - start) * robot.patience / 100 <= timezone.now():
            _bid(robot, CurAuction.objects.get(pk=robot.auction_id))
    return TURN_SECONDS


def _bid(robot: Robot, auction: CurAuction) -> None:
    judge = Judge(auction, [robot.member_id])
    held, lot_round = judge.held.get((robot.contract, robot.member_id)), judge.rounds.get(robot.contract)
    if held and lot_round:
        curve = [Exit(Decimal(price), quantity) for price, quantity in robot.costs]
        bid, _ = bid_from_curve(curve, lot_round.terms(auction.rules_model), held)
        # The start of the phase is in the key, so that a bid turned away by a suspension is sent again.
        key = sha256(f"{robot.contract} {auction.round} {auction.phase_started_at}")
        with arrivals.stamp() as arrived_at:
            request = Incoming(
                auction, robot.member, "robot", arrived_at, LotBid(robot.contract, lot_round.number, bid), key
            )
            if not getattr(place_bids([request])[0], "accepted", False):
                return
    Robot.objects.filter(pk=robot.pk).update(last_round=auction.round_number)
