"""Which of a seller's valid bids counts (§49c, §50, §71c, §72)."""

from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from datetime import datetime
from typing import Generic, TypeVar

Place = TypeVar("Place", bound=Hashable)
Item = TypeVar("Item")


@dataclass(frozen=True)
class Valid(Generic[Place, Item]):
    """A bid that was accepted, or entered after a complaint. Its place is its seller and lot."""

    place: Place
    arrived_at: datetime
    bid: Item
    total: int
    # Set when an upheld complaint asked to replace later bids: those that had arrived by then.
    replaces_until: datetime | None = None


def standing_bids(valid: Iterable[Valid[Place, Item]], held: Mapping[Place, int]) -> dict[Place, Item]:
    """Each place's last valid bid, earliest first. Among equal stamps, the order given decides."""
    last: dict[Place, Valid[Place, Item]] = {}
    for one in sorted(valid, key=lambda one: (one.replaces_until or one.arrived_at, bool(one.replaces_until))):
        # Reading: a bid stops being valid if the operator corrects the quantity that it added up to.
        if one.total == held.get(one.place):
            last.pop(one.place, None)
            last[one.place] = one
    return {one.place: one.bid for one in sorted(last.values(), key=lambda one: one.arrived_at)}
