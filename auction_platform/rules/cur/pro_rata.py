"""Sharing a quantity among claims (§77b-d)."""

from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Share:
    claim: int
    truncated: int
    extra: int

    @property
    def quantity(self) -> int:
        return self.truncated + self.extra


def share_out(available: int, claims: Sequence[int]) -> list[Share]:
    """Each claim's share. The claims come in time order, earliest first."""
    total = sum(claims)
    if available >= total:
        return [Share(claim, claim, 0) for claim in claims]
    truncated = [claim * available // total for claim in claims]
    # The sort is stable, so equal claims keep their time order (§77c).
    smallest_first = sorted(range(len(claims)), key=claims.__getitem__)
    favoured = set(smallest_first[: available - sum(truncated)])
    return [Share(claim, truncated[index], int(index in favoured)) for index, claim in enumerate(claims)]
