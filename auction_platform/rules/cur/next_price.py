"""Ours: a proposal for the next closing price. The regulator decides it (§34b)."""

from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal

from ..prices import TICK

HUNDRED = Decimal(100)


@dataclass(frozen=True)
class StepRule:
    """The step is a percentage of the last closing price, and grows in a straight line with the excess."""

    least: Decimal = Decimal(1)  # with next to no excess
    most: Decimal = Decimal(5)  # with an excess as large as the demand, or larger

    def proposal(self, last_price: Decimal, excess: int, demand: int) -> Decimal:
        share = Decimal(1)
        if excess < demand:
            share = Decimal(excess) / demand
        percent = self.least + (self.most - self.least) * share
        step = (abs(last_price) * percent / HUNDRED).quantize(TICK, ROUND_HALF_UP)
        return last_price - max(step, TICK)
