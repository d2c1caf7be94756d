"""The band in which members are told that the excess lies (§81b-c)."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from ..reasons import BadValue, gettext_noop

DEFAULT_BOUNDS = (25, 50, 75, 100, 150, 200)  # Ours
MAX_BOUND = 10_000


@dataclass(frozen=True)
class Band:
    """Percent of demand, above one bound and up to the other. No excess is up to 0."""

    above: int | None
    up_to: int | None

    @property
    def label(self) -> str:
        if self.above is None:
            return "no excess"
        return f"over {self.above} %" if self.up_to is None else f"{self.above}-{self.up_to} %"


def all_bands(bounds: Sequence[int]) -> list[Band]:
    return [Band(above, up_to) for above, up_to in pairwise([None, 0, *bounds, None])]


def excess_band(excess: int, demand: int, bounds: Sequence[int]) -> Band:
    return next(band for band in all_bands(bounds) if band.up_to is None or 100 * excess <= band.up_to * demand)


def check_bounds(bounds: Sequence[int]) -> None:
    if not bounds or any(lower >= upper for lower, upper in pairwise([0, *bounds, MAX_BOUND + 1])):
        raise BadValue(gettext_noop("The bounds must be rising whole percentages from 1 to %(most)s."), most=MAX_BOUND)
