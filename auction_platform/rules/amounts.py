"""What a trade is worth, and what it costs in fees (Circular 01/2019 §9)."""

from decimal import ROUND_HALF_UP, Decimal

CENT = Decimal("0.01")


def amount(mwh: int, per_mwh: Decimal) -> Decimal:
    """In euros. Only a fee's rate can have fractions of a cent; half a cent rounds up."""
    return (mwh * per_mwh).quantize(CENT, ROUND_HALF_UP)
