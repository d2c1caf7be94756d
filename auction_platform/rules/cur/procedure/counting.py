"""Which of the current round's bids count (§49c, §50, §71c, §72)."""

from ...procedure.facts import FIRST_EDITION
from ..phases import Phase
from ..standing import Valid, standing_bids
from .facts import ComplaintState, CurFacts, SentBid


def counting_bids(
    facts: CurFacts, contract: str, member: str | None = None, edition: int | None = None
) -> dict[str, SentBid]:
    """Each seller's bid that counts in a lot, in order of time priority."""
    valid = []
    for bid in facts.bids(member):
        if bid.contract != contract:
            continue
        if bid.accepted:
            valid.append(Valid(bid.member, bid.arrived_at, bid, bid.total))
        elif bid.complaint and bid.complaint.state == ComplaintState.UPHELD:
            upheld_at = bid.complaint.decided_at
            replaces_until = upheld_at if bid.complaint.replaces_later else None
            valid.append(Valid(bid.member, bid.arrived_at, bid, bid.total, replaces_until, upheld_at))
    replaced_may_return = (edition or facts.edition) == FIRST_EDITION
    return standing_bids(valid, facts.holdings(contract), replaced_may_return=replaced_may_return)


def sellers_left_without_a_bid(facts: CurFacts) -> list[tuple[str, str]]:
    """The contracts and sellers whose valid bid a correction has voided, when they could no longer bid."""
    if facts.edition == FIRST_EDITION or facts.round != 1 or facts.phase != Phase.POST_VALIDATION:
        return []
    left = []
    for contract, member in facts.corrected_since(facts.periods[-1][1]):
        had_a_bid = any(bid.accepted and bid.contract == contract for bid in facts.bids(member))
        if had_a_bid and facts.running(contract) and member not in counting_bids(facts, contract, member):
            left.append((contract, member))
    return left
