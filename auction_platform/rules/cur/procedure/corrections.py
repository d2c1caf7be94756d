"""Reading of §49c: the operator may mend its own entry of a seller's quantity, while round 1 can still use it."""

from dataclasses import dataclass
from datetime import timedelta

from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction
from ...reasons import Reason, gettext_noop
from ..phases import BEFORE_PROCESSING, Phase
from ..terms import cite
from .counting import counting_bids, sellers_left_without_a_bid
from .facts import ComplaintState, CurFacts
from .phase_ends import TIME_AFTER_CORRECTION, is_too_late, length_on_resuming

RULE = cite("49c")


def correction_faults(contract: str, member: str, side: str, facts: CurFacts) -> Faults:
    is_over = facts.phase == Phase.POST_VALIDATION and is_too_late(facts)
    if facts.round != 1 or facts.phase not in BEFORE_PROCESSING or is_over:
        yield Reason("too_late", RULE, gettext_noop("A quantity can be corrected until round 1 is processed."))
        return
    if side != "sell":
        yield contradiction(RULE, "only a seller's quantity can be corrected")
    if facts.edition > FIRST_EDITION and time_lacking(facts):
        yield contradiction(RULE, "the correction leaves the seller less than 60 seconds to bid")
    if _can_still_bid(facts) or (contract, member) in sellers_left_without_a_bid(facts):
        return
    if not any(bid.contract == contract and bid.has_complaint(ComplaintState.OPEN) for bid in facts.bids(member)):
        text = gettext_noop("The seller can no longer bid, so this needs its open complaint.")
        yield Reason("no_complaint", RULE, text)


def _can_still_bid(facts: CurFacts) -> bool:
    if facts.phase != Phase.SUBMISSION:
        return facts.phase == Phase.INITIAL_INFORMATION
    if facts.status == Status.SUSPENDED:
        # The first edition's journal does not say when an outage began.
        return facts.edition == FIRST_EDITION or length_on_resuming(facts) is not None
    return facts.was_open_at(facts.now)


def time_lacking(facts: CurFacts) -> timedelta:
    """Ours: how much longer submission must be for the seller to bid again.

    It holds for every correction, since a bid for the old quantity may be on its way. So it tells rivals of no bid.
    """
    is_open = facts.status == Status.RUNNING and facts.phase == Phase.SUBMISSION and facts.was_open_at(facts.now)
    if not is_open or facts.phase_ends_at is None:
        return timedelta()
    return max(timedelta(), facts.now + TIME_AFTER_CORRECTION - facts.phase_ends_at)


@dataclass(frozen=True)
class BidStaysReplaced(Event):
    """§50: after a correction this bid adds up again, and does not return."""

    action = "bid_stays_replaced"
    skippable = False
    bid: str
    member: str
    contract: str


def bid_that_would_return(contract: str, member: str, facts: CurFacts) -> str | None:
    """The replaced bid that the first edition would count again."""
    by_the_first_edition = counting_bids(facts, contract, member, edition=FIRST_EDITION).get(member)
    if by_the_first_edition is None or member in counting_bids(facts, contract, member):
        return None
    return by_the_first_edition.id


def may_keep_bid_replaced(event: BidStaysReplaced, facts: CurFacts) -> Faults:
    if event.bid != bid_that_would_return(event.contract, event.member, facts):
        yield contradiction(cite("50"), "this is not a replaced bid that adds up again")
