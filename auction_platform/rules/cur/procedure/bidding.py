"""Judging a bid (§47-48, §69-70)."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property

from ...procedure.events import CLOCK_ADJUSTMENT, Event, Json
from ...procedure.facts import FIRST_EDITION, Faults, contradiction
from ...reasons import Reason
from ..bids import Bid, bid_faults, lot_not_running, untimely, wrong_round
from ..phases import Phase
from ..terms import lowest_limit, seller_cap
from .backup import backup_mark_faults
from .facts import CurFacts
from .superseding import superseding_bid

OUT_OF_STANDING = "not_in_good_standing"


def timing_faults(facts: CurFacts, arrived_at: datetime) -> list[Reason]:
    """§47c. A bid that came in time may be stored after submission's end, until post-validation has begun."""
    if facts.phase == Phase.SUBMISSION and facts.was_open_at(arrived_at):
        return []
    return [untimely(facts.model)]


def content_faults(facts: CurFacts, member: str, contract: str, named_round: int, bid: Bid | None) -> list[Reason]:
    """§47a-b. bid is None while a dossier withholds it."""
    faults = []
    if named_round != facts.round or not facts.round:
        faults.append(wrong_round(facts.model, named_round))
    terms = facts.running(contract)
    if terms is None:
        return [*faults, lot_not_running(facts.model, contract)]
    if bid is None:
        return faults
    lot, held = facts.lots()[contract], facts.held(contract, member)
    # The declared quantity was held to the lot's whole demand. Naming that here would disclose other buyers.
    known_demand = max(lot.notice_demand, held or 0)
    cap = seller_cap(known_demand, lowest_limit(lot.seller_limit, facts.own_limit(contract, member)))
    return [*faults, *bid_faults(bid, terms, held, cap)]


@dataclass(frozen=True)
class BidReceived(Event):
    """Every bid is journalled, accepted or not. While it is sealed, a dossier's receipt has no content."""

    action = "bid"
    receipt: Json
    during_round: int

    @cached_property
    def arrived_at(self) -> datetime:
        return datetime.fromisoformat(self.receipt["arrived_at"])

    @property
    def decided_at(self) -> datetime | None:
        if "decided_at" not in self.receipt:
            return None
        return datetime.fromisoformat(self.receipt["decided_at"])

    @cached_property
    def content(self) -> Bid | None:
        return Bid.from_json(self.receipt["content"]) if "content" in self.receipt else None

    @property
    def reason_codes(self) -> list[str]:
        return [reason["code"] for reason in self.receipt["reasons"]]


def may_receive_bid(event: BidReceived, facts: CurFacts) -> Faults:
    """§48: a bid is rejected exactly when it breaks a rule. A member's standing (§11) is taken as stated."""
    receipt, rule = event.receipt, facts.model.cite("48", "70")
    whose, content, stated = f"the bid of {receipt['member']}", event.content, event.reason_codes
    if event.during_round != facts.round:
        yield contradiction(rule, f"it is filed under another round than {facts.round}")
    if event.arrived_at > facts.now + CLOCK_ADJUSTMENT:
        yield contradiction(facts.model.cite("36", "61"), f"{whose} arrived after it was stored")
    if event.decided_at and event.decided_at > event.arrived_at:
        yield contradiction(rule, f"{whose} was decided after it arrived")
    if superseding_bid(facts, receipt["member"], receipt["contract"], receipt["round"], event.decided_at):
        yield contradiction(facts.model.cite("50", "72"), f"{whose} was superseded, and was taken as a bid")
    if receipt["status"] != ("rejected" if stated else "accepted"):
        yield contradiction(rule, "a bid has reasons exactly when it is rejected")
    yield from backup_mark_faults("backup" in receipt, receipt["member"], receipt["contract"], facts)
    faults = timing_faults(facts, event.arrived_at)
    faults += content_faults(facts, receipt["member"], receipt["contract"], receipt["round"], content)
    if faults and not stated:
        broken = ", ".join(fault.code for fault in faults)
        yield contradiction(rule, f"{whose} was accepted, and the rules reject it: {broken}")
    is_for_standing = stated == [OUT_OF_STANDING] and not facts.practice
    if stated and not faults and content is not None and not is_for_standing:
        yield contradiction(rule, f"{whose} was valid, and was rejected")
    elif faults and stated and content is not None and facts.edition > FIRST_EDITION:
        given = [(reason["code"], reason["rule"]) for reason in receipt["reasons"] if reason["code"] != OUT_OF_STANDING]
        if given != [(fault.code, fault.rule) for fault in faults]:
            yield contradiction(rule, f"{whose} was rejected for other reasons than the rules give")
