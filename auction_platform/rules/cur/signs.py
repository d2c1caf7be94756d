"""Signs that a market monitor looks into, from a lot's processed rounds. None of them proves anything."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal

from .bids import Bid

LEAST_ROUNDS_IN_STEP = 2


@dataclass(frozen=True)
class PastRound:
    number: int
    opening_price: Decimal
    demand: int  # at the closing price
    offers: Mapping[str, Bid]
    by_default: frozenset[str]

    @property
    def supply(self) -> int:
        return sum(offer.closing_quantity for offer in self.offers.values())

    def exit_of(self, member: str) -> int:
        """What the seller chose to give up. A default bid is no choice."""
        if member not in self.offers or member in self.by_default:
            return 0
        return self.offers[member].total - self.offers[member].closing_quantity


@dataclass(frozen=True)
class Concentration:
    sellers: int
    largest_percent: int
    hhi: int


def concentration(past: PastRound) -> Concentration:
    """Of what the sellers offered at the opening price."""
    held = [offer.total for offer in past.offers.values()]
    total = sum(held)
    if not total:
        return Concentration(0, 0, 0)
    hhi = Decimal(10_000 * sum(quantity**2 for quantity in held)) / total**2
    return Concentration(len(held), round(Decimal(100 * max(held)) / total), round(hhi))


def pivotal_sellers(past: PastRound) -> list[str]:
    """Those without whom what was offered at the opening price would not have met demand, though with them it did."""
    total = sum(offer.total for offer in past.offers.values())
    return sorted(member for member, offer in past.offers.items() if total - offer.total < past.demand <= total)


def shared_exit_prices(past: PastRound) -> dict[Decimal, list[str]]:
    """Prices that several sellers chose. The opening price is left out, since the form fills it in."""
    sellers = defaultdict(list)
    for member, offer in past.offers.items():
        for exit in offer.exits:
            if exit.price != past.opening_price:
                sellers[exit.price].append(member)
    return {price: sorted(members) for price, members in sorted(sellers.items(), reverse=True) if len(members) > 1}


def sellers_in_step(rounds: Sequence[PastRound]) -> list[tuple[list[str], list[int]]]:
    """Sellers that gave up quantity in exactly the same rounds, at least two, each group with those rounds."""
    sellers = defaultdict(list)
    for member in sorted({member for past in rounds for member in past.offers}):
        numbers = tuple(past.number for past in rounds if past.exit_of(member))
        if len(numbers) >= LEAST_ROUNDS_IN_STEP:
            sellers[numbers].append(member)
    return [(members, list(numbers)) for numbers, members in sellers.items() if len(members) > 1]
