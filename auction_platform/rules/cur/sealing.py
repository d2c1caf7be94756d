"""Ours: the operator and the regulator read a bid only once no bid can answer it."""

from .phases import Phase


def is_sealed(named_round: int, during_round: int, closed_round: int, auction_has_ended: bool) -> bool:
    """A bid sent too early, for a round still to come, tells as much as one in its own round."""
    return not auction_has_ended and max(named_round, during_round, 1) > closed_round


def unseals(phase: str, *, blind: bool) -> bool:
    """Whether the start of this phase unseals its round's bids."""
    return phase == (Phase.PROCESSING if blind else Phase.POST_VALIDATION)
