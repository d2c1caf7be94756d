"""The auction price and the awards of a lot's last round (§54-55, §73-78)."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from ..prices import optional_price_text
from .bids import Bid
from .pro_rata import Share, share_out
from .terms import Demand, LotTerms, RoundTerms

NO_SHARE = Share(0, 0, 0)


@dataclass(frozen=True)
class Award:
    """What a member gets in full, and its part of what was shared out."""

    in_full: int
    share: Share = NO_SHARE

    @property
    def quantity(self) -> int:
        return self.in_full + self.share.quantity


@dataclass(frozen=True)
class Clearing:
    price: Decimal | None
    quantity: int
    sellers: dict[str, Award]
    buyers: dict[str, Award]

    @property
    def status(self) -> str:
        return "no_trade" if self.price is None else "cleared"

    @property
    def sold(self) -> dict[str, int]:
        return {member: award.quantity for member, award in self.sellers.items() if award.quantity}

    @property
    def bought(self) -> dict[str, int]:
        return {member: award.quantity for member, award in self.buyers.items() if award.quantity}

    def as_json(self) -> dict[str, Any]:
        awards = [
            {"member": member, "side": side, "quantity": award.quantity, "in_full": award.in_full, **vars(award.share)}
            for side, awarded in (("sell", self.sellers), ("buy", self.buyers))
            for member, award in awarded.items()
        ]
        price = optional_price_text(self.price)
        return {"status": self.status, "price": price, "quantity": self.quantity, "awards": awards}


@dataclass(frozen=True)
class Level:
    price: Decimal
    supply: int
    demand: int

    @property
    def executed(self) -> int:
        return min(self.supply, self.demand)


def levels(demand: Sequence[Demand], terms: RoundTerms, bids: Iterable[Bid]) -> list[Level]:
    """Supply and demand at every candidate price, lowest first (§54a, §73a-c)."""
    offered: Counter[Decimal] = Counter({terms.closing_price: 0})
    for bid in bids:
        offered[terms.closing_price] += bid.closing_quantity
        for exit in bid.exits:
            offered[exit.price] += exit.quantity
    wanted: Counter[Decimal] = Counter()
    for entry in demand:
        if entry.price >= terms.closing_price:
            wanted[entry.price] += entry.quantity
    found, supply, still_wanted = [], 0, wanted.total()
    for price in sorted({*offered, *(limit for limit in wanted if limit <= terms.opening_price)}):
        supply += offered[price]
        found.append(Level(price, supply, still_wanted))
        still_wanted -= wanted[price]
    return found


def clear(lot: LotTerms, terms: RoundTerms, bids: Mapping[str, Bid]) -> Clearing:
    """The bids come in order of time priority."""
    # max keeps the first of equals, which is the lowest price (§54b, §73d).
    best = max(levels(lot.demand, terms, bids.values()), key=lambda level: level.executed)
    if not best.executed:
        return Clearing(None, 0, {}, {})
    return Clearing(best.price, best.executed, _seller_awards(bids, best), _buyer_awards(lot, best))


def _seller_awards(bids: Mapping[str, Bid], level: Level) -> dict[str, Award]:
    """§75-76."""
    claims = {member: exit.quantity for member, bid in bids.items() for exit in bid.exits if exit.price == level.price}
    in_full = {member: bid.supply_at(level.price) - claims.get(member, 0) for member, bid in bids.items()}
    shares = dict(zip(claims, share_out(level.executed - sum(in_full.values()), list(claims.values())), strict=True))
    return {member: Award(in_full[member], shares.get(member, NO_SHARE)) for member in bids}


def _buyer_awards(lot: LotTerms, level: Level) -> dict[str, Award]:
    """Reading of §77a: the CUR at the reserve price, then the other buyers, then the CUR's steps."""
    tiers: dict[tuple[Decimal, bool], list[Demand]] = {}
    for entry in lot.demand:
        if entry.price >= level.price:
            tiers.setdefault((entry.price, entry.last_resort), []).append(entry)
    in_full: Counter[str] = Counter({entry.member: 0 for entry in lot.demand})
    shares: dict[str, Share] = {}
    left = level.executed
    for _, tier in sorted(tiers.items(), reverse=True):
        claims = [entry.quantity for entry in tier]
        if left < sum(claims):
            shares = {entry.member: share for entry, share in zip(tier, share_out(left, claims), strict=True)}
            break
        in_full.update({entry.member: entry.quantity for entry in tier})
        left -= sum(claims)
    return {member: Award(quantity, shares.get(member, NO_SHARE)) for member, quantity in in_full.items()}
