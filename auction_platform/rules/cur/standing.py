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
    upheld_at: datetime | None = None

    @property
    def valid_from(self) -> datetime:
        return self.upheld_at or self.replaces_until or self.arrived_at


def standing_bids(
    valid: Iterable[Valid[Place, Item]], held: Mapping[Place, int], *, replaced_may_return: bool = False
) -> dict[Place, Item]:
    """Each place's last valid bid, earliest first. Among equal stamps, the order given decides.

    Reading: a bid does not count while the operator has corrected the quantity that it added up to.
    """
    last: dict[Place, Valid[Place, Item]] = {}
    for bid in sorted(valid, key=lambda bid: (bid.replaces_until or bid.arrived_at, bool(bid.replaces_until))):
        earlier = last.get(bid.place)
        if bid.total == held.get(bid.place):
            last.pop(bid.place, None)
            last[bid.place] = bid
        elif earlier and _was_replaced(earlier, bid) and not replaced_may_return:
            del last[bid.place]  # §50: it was replaced for good, though its successor no longer adds up
    return {bid.place: bid.bid for bid in sorted(last.values(), key=lambda bid: bid.arrived_at)}


def _was_replaced(earlier: Valid[Place, Item], later: Valid[Place, Item]) -> bool:
    """A bid that was upheld after the later one had come was never replaced by it."""
    return earlier.upheld_at is None or earlier.upheld_at < later.valid_from
