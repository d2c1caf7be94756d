"""Ours: a request that was decided before the member's valid bid does not replace it, although it came later (§50)."""

from dataclasses import dataclass
from datetime import datetime

from ...procedure.events import Event, Json
from ...procedure.facts import Faults, contradiction
from .counting import counting_bids
from .facts import CurFacts, SentBid


def superseding_bid(
    facts: CurFacts, member: str, contract: str, named_round: int, decided_at: datetime | None
) -> SentBid | None:
    """The member's valid bid in that lot and round, if it was decided later than this request."""
    if decided_at is None or named_round != facts.round:
        return None
    in_the_lot = [bid for bid in facts.bids(member) if bid.contract == contract]
    later = [bid for bid in in_the_lot if (bid.decided_at or bid.arrived_at) > decided_at]
    if not later or contract not in facts.lots():
        return None
    valid = counting_bids(facts, contract, member).get(member)
    return next((bid for bid in later if valid and bid.id == valid.id), None)


@dataclass(frozen=True)
class BidSuperseded(Event):
    """It is no bid, and changes nothing. While it is sealed, a dossier's request has no content."""

    action = "bid_superseded"
    request: Json
    during_round: int
    by: str  # the id of the valid bid


def may_supersede(event: BidSuperseded, facts: CurFacts) -> Faults:
    request, rule = event.request, facts.model.cite("50", "72")
    whose, decided_at = f"the request of {request['member']}", datetime.fromisoformat(request["decided_at"])
    if event.during_round != facts.round:
        yield contradiction(rule, f"it is filed under another round than {facts.round}")
    if decided_at > datetime.fromisoformat(request["arrived_at"]):
        yield contradiction(rule, f"{whose} was decided after it arrived")
    valid = superseding_bid(facts, request["member"], request["contract"], request["round"], decided_at)
    if valid is None or valid.id != event.by:
        yield contradiction(rule, f"{whose} was set aside, and it names no valid bid that was decided later")
