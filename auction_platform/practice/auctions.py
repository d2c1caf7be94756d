"""Setting up, starting and erasing a trader's practice auction against robots."""

import random
from dataclasses import dataclass
from decimal import Decimal

from django.conf import settings
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _

from ..auctions import lifecycle
from ..auctions.changes import changing, lock
from ..auctions.models import Auction, Status
from ..auctions.refusals import Refused, require_status
from ..cur.actions.drafts import create_draft
from ..journal.models import Entry
from ..market.models import Member, User
from ..rules.cur.bands import DEFAULT_BOUNDS
from ..rules.cur.phases import Phase
from ..rules.cur.terms import Model
from ..rules.prices import TICK, price_text
from ..rules.procedure.lifecycle import StartPressed
from .models import Practice, Robot

MAX_KEPT = 10  # for each trader
ROBOT_SELLERS = 5
PHASE_SECONDS = {
    Model.CLOCK: dict(zip((phase.value for phase in Phase), (4, 32, 2, 1, 5, 2), strict=True)),
    Model.SINGLE_ROUND: dict(zip((phase.value for phase in Phase), (10, 150, 3, 1, 8, 3), strict=True)),
}


@dataclass(frozen=True)
class SampleLot:
    period: str
    reserve_price: Decimal
    step: Decimal
    demand: int
    held: int  # by the trader
    rounds: int  # after which the robots have left a shortfall, whatever the trader does

    def costs(self, robot: int, chance: random.Random) -> list[tuple[str, int]]:
        """Three blocks of a fifth of the demand each: one leaves early, one in the last round, one may stay."""

        def within(first_round: int, last_round: int) -> str:
            highest, lowest = (int((self.reserve_price - self.step * n) / TICK) for n in (first_round - 1, last_round))
            return price_text(chance.randrange(lowest + 1, highest) * TICK)

        block = self.demand // ROBOT_SELLERS
        cheapest = within(self.rounds + 1, self.rounds + 3) if robot < 2 else within(self.rounds, self.rounds)
        return [(within(1, self.rounds - 1), block), (within(self.rounds - 1, self.rounds), block), (cheapest, block)]


LOTS = (
    SampleLot("Q1", Decimal("72.00"), Decimal("3.00"), demand=100, held=50, rounds=3),
    SampleLot("YR", Decimal("63.00"), Decimal("2.00"), demand=60, held=30, rounds=4),
)


def robot_member(code: str, name: str, *, last_resort: bool = False) -> Member:
    # No real member's code can have a full stop in it.
    defaults = {"name": name, "origin": Member.Origin.ROBOT, "last_resort": last_resort}
    return Member.objects.get_or_create(code=f"robot.{code}", defaults=defaults)[0]


def sample_contract(period: str) -> str:
    return f"FPB {period}-{(timezone.now().year + 2) % 100:02}"


@transaction.atomic
def set_up_practice(owner: User, model: Model, chance: random.Random | None = None, name: str = "") -> Auction:
    """It waits for its owner to press Start. It takes the place of an earlier one that has not ended."""
    chance = chance or random.SystemRandom()
    member = make_room(owner)
    # In the demo, the sample CUR, operator and regulator can follow it. On a real site nobody else sees it.
    buyer = Member.objects.filter(origin=Member.Origin.SAMPLE, last_resort=True).exclude(pk=member.pk).first()
    buyer = buyer or robot_member("buyer", "Robot buyer", last_resort=True)
    robots = [robot_member(str(number), f"Robot {number}") for number in range(1, ROBOT_SELLERS + 1)]
    lots, seats = [], []
    for lot in LOTS:
        contract = sample_contract(lot.period)
        costs = {robot: lot.costs(index, chance) for index, robot in enumerate(chance.sample(robots, len(robots)))}
        sellers = {member: lot.held} | {robot: sum(block for _price, block in own) for robot, own in costs.items()}
        plan = [lot.reserve_price - lot.step * number for number in range(1, lot.rounds + 1)]
        lots.append(
            {
                "contract": contract,
                "reserve_price": lot.reserve_price,
                "closing_prices": plan if model is Model.CLOCK else [],
                "demand": [{"member": buyer.code, "quantity": lot.demand}],
                "sellers": [{"member": seller.code, "quantity": quantity} for seller, quantity in sellers.items()],
                "limits": [],
                "seller_limit": None,
                "buyer_limit": None,
            }
        )
        seats += [
            Robot(member=one, contract=contract, costs=own, patience=chance.randrange(5, 50))
            for one, own in costs.items()
        ]
    terms = {
        "name": name or (_("Practice: descending clock") if model is Model.CLOCK else _("Practice: single round")),
        "model": model.value,
        "starts_at": None,
        "practice": True,
        "supervised": False,
        "phase_seconds": PHASE_SECONDS[model],
        "band_bounds": list(DEFAULT_BOUNDS),
        "conditions": "",
        "allows_plans": True,
        "lots": lots,
    }
    auction = create_draft(terms, owner, private_to=None if settings.DEMO else owner)
    for seat in seats:
        seat.auction = auction
    Robot.objects.bulk_create(seats)
    Practice.objects.create(auction=auction, owner=owner)
    lifecycle.announce(auction, owner)
    return auction


def make_room(owner: User) -> Member:
    """Erase what a new practice auction replaces, and return its owner's member."""
    member = Member.objects.get(users=User.objects.select_for_update().get(pk=owner.pk))
    own = [
        one.auction
        for one in Practice.objects.filter(owner=owner).select_related("auction").order_by("-auction__created_at")
    ]
    ended = [auction for auction in own if auction.has_ended]
    for auction in {*own} - {*ended[: MAX_KEPT - 1]}:
        erase(auction)
    return member


def start(auction: Auction, owner: User) -> None:
    with changing(auction, owner) as change:
        require_status(change.auction, Status.ANNOUNCED)
        if change.auction.starts_at:
            raise Refused("already_started", _("It has already been started."))
        change.enact(StartPressed())
        change.auction.starts_at = change.auction.due_at = change.now
        change.auction.waiting_for = ""


@transaction.atomic
def erase(auction: Auction) -> None:
    """The database refuses this for any but a practice auction."""
    Entry.objects.filter(auction_id=lock(auction).pk).delete()
    auction.delete()
