"""Processing one round of one lot (§44, §51-53)."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from .bids import Bid, corrected, default_bid
from .clearing import Clearing, clear
from .soundness import check_result
from .terms import LotTerms, RoundTerms


@dataclass(frozen=True)
class RoundResult:
    offers: dict[str, Bid]  # the bids that counted, in order of time priority
    closing_quantity: int
    demand: int
    clearing: Clearing | None  # None when another round follows

    @property
    def excess(self) -> int:
        return self.closing_quantity - self.demand

    @property
    def holdings(self) -> dict[str, int]:
        """The next round's opening quantities (§39), in this round's order of priority."""
        return {member: bid.closing_quantity for member, bid in self.offers.items() if bid.closing_quantity}

    def as_json(self) -> dict[str, Any]:
        """As the journal records it, and as a replay must find it again."""
        return {
            "offers": [{"member": member, **bid.as_json()} for member, bid in self.offers.items()],
            "closing_quantity": self.closing_quantity,
            "demand": self.demand,
            "excess": self.excess,
            "result": self.clearing.as_json() if self.clearing else None,
        }


def process_round(
    lot: LotTerms, terms: RoundTerms, holdings: Mapping[str, int], bids: Mapping[str, Bid]
) -> RoundResult:
    """bids are the sellers' last valid ones, earliest first; holdings are in the last round's order of priority."""
    offers = {member: corrected(bid, terms) for member, bid in bids.items()}
    # Reading: default bids rank last, and among themselves as in the round before.
    for member, quantity in holdings.items():
        if member not in offers and (default := default_bid(terms, quantity)):
            offers[member] = default
    closing_quantity = sum(bid.closing_quantity for bid in offers.values())
    demand = lot.demand_at(terms.closing_price)
    if closing_quantity > demand:
        return RoundResult(offers, closing_quantity, demand, None)
    clearing = clear(lot, terms, offers)
    check_result(lot, terms, offers, clearing)
    return RoundResult(offers, closing_quantity, demand, clearing)
