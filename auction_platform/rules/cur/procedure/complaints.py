"""Complaints about a rejected bid, and their decision (§49, §71)."""

from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime

from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, LIVE, Faults, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..bids import untimely
from ..phases import BEFORE_PROCESSING, Phase
from ..sealing import is_sealed
from .applications import already_decided, receipt_faults
from .bidding import content_faults
from .facts import ComplaintState, CurFacts, SentBid
from .phase_ends import is_too_late, time_is_up

# Ours: so that no member can hold a round for long.
MOST_COMPLAINTS_IN_A_LOT = 3
MOST_COMPLAINTS_IN_OVERTIME = 3
CHANNELS = ("email", "telephone")


def is_hearing(supervised: bool, status: str, phase: str) -> bool:
    """In an unsupervised auction nobody would hear a complaint."""
    return supervised and status in LIVE and phase in BEFORE_PROCESSING


def has_room_for_complaint(states: Sequence[str]) -> bool:
    """From the states of the member's complaints about a lot in this round."""
    return ComplaintState.OPEN not in states and len(states) < MOST_COMPLAINTS_IN_A_LOT


@dataclass(frozen=True)
class ComplaintEvent(Event):
    needs_person = True
    bid: str
    member: str

    def subject(self, facts: CurFacts) -> SentBid | None:
        return next((bid for bid in facts.bids(self.member) if bid.id == self.bid), None)


@dataclass(frozen=True)
class Complained(ComplaintEvent):
    """The member's own act, which discloses this one bid to the operator and the regulator."""

    action = "complained"
    text: str
    replaces_later: bool


def may_complain(event: Complained, facts: CurFacts) -> Faults:
    """§49b: until post-validation ends. A rival's complaint that holds the round gives nobody more time."""
    has_ended = facts.phase == Phase.POST_VALIDATION and facts.confirmed and time_is_up(facts)
    yield from _complaint_faults(event, facts, has_ended and facts.edition > FIRST_EDITION)


@dataclass(frozen=True)
class ComplaintEntered(ComplaintEvent):
    """The operator's word that the member complained. It unseals nothing, or the operator could read bids by it."""

    action = "complaint_entered"
    skippable = False
    text: str
    replaces_later: bool
    channel: str
    received_at: datetime


def may_enter_complaint(event: ComplaintEntered, facts: CurFacts) -> Faults:
    """§49c: by a means that leaves a record."""
    rule = facts.model.cite("49c", "71c")
    has_ended = facts.phase == Phase.POST_VALIDATION and is_too_late(facts)
    yield from _complaint_faults(event, facts, has_ended)
    yield from receipt_faults(event.received_at, facts, rule)
    if event.channel not in CHANNELS:
        yield contradiction(rule, "a complaint is entered from an e-mail or a recorded call")
    bid = event.subject(facts)
    if bid and event.received_at < bid.arrived_at.replace(microsecond=0):
        text = gettext_noop("A complaint cannot have come before the bid that it is about.")
        yield Reason("before_the_bid", rule, text, field="received_at")


def _complaint_faults(event: ComplaintEvent, facts: CurFacts, has_ended: bool) -> Faults:
    rule, bid = facts.model.cite("49b", "71b"), event.subject(facts)
    if bid and bid.accepted:
        yield Reason("not_rejected", rule, gettext_noop("This bid was not rejected."))
    elif bid is None or has_ended or not is_hearing(facts.supervised, facts.status, facts.phase):
        text = gettext_noop("Complaints are heard in a supervised round, until post-validation ends.")
        yield Reason("too_late", rule, text)
    elif bid.complaint:
        yield Reason("already_complained", rule, gettext_noop("There is already a complaint about this bid."))
    else:
        earlier = [sent for sent in facts.bids(event.member) if sent.complaint]
        if any(sent.contract == bid.contract and sent.has_complaint(ComplaintState.OPEN) for sent in earlier):
            yield Reason("complaint_open", rule, gettext_noop("An earlier complaint about this lot is still open."))
        elif facts.edition > FIRST_EDITION:
            yield from _holding_faults(bid, earlier, facts, rule)


def _holding_faults(bid: SentBid, earlier: Sequence[SentBid], facts: CurFacts, rule: str) -> Faults:
    if facts.running(bid.contract) is None:
        text = gettext_noop("%(contract)s is not being auctioned in this round, so the bid takes no complaint.")
        yield Reason("lot_not_running", rule, text, {"contract": bid.contract})
    elif sum(sent.contract == bid.contract for sent in earlier) >= MOST_COMPLAINTS_IN_A_LOT:
        text = gettext_noop("A member may complain %(most)s times about a lot in one round.")
        yield Reason("too_many_complaints", rule, text, {"most": MOST_COMPLAINTS_IN_A_LOT})
    elif facts.phase == Phase.POST_VALIDATION and facts.phase_ends_at:
        filed = [sent.complaint.filed_at for sent in earlier if sent.complaint]
        if sum(filed_at >= facts.phase_ends_at for filed_at in filed) >= MOST_COMPLAINTS_IN_OVERTIME:
            text = gettext_noop("Once the time for post-validation is up, a member may complain %(most)s more times.")
            yield Reason("too_many_complaints", rule, text, {"most": MOST_COMPLAINTS_IN_OVERTIME})


@dataclass(frozen=True)
class ComplaintDismissed(ComplaintEvent):
    action = "complaint_dismissed"
    reason: str


def may_decide_complaint(event: ComplaintEvent, facts: CurFacts) -> Faults:
    rule, bid = facts.model.cite("49c", "71c"), event.subject(facts)
    if facts.status not in LIVE:
        yield wrong_status(facts, rule)
    elif bid is None or not bid.has_complaint(ComplaintState.OPEN):
        yield already_decided(rule)


@dataclass(frozen=True)
class ComplaintUpheld(ComplaintEvent):
    action = "complaint_upheld"
    reason: str


def may_uphold(event: ComplaintUpheld, facts: CurFacts) -> Faults:
    """§49c: it enters that same bid, which must have come in time and must pass the checks now."""
    rule, bid = facts.model.cite("49c", "71c"), event.subject(facts)
    if bid is None or any(may_decide_complaint(event, facts)):
        yield from may_decide_complaint(event, facts)
        return
    faults = content_faults(facts, bid.member, bid.contract, bid.round, bid.content)
    if not bid.in_time:
        faults.insert(0, untimely(facts.model))
    if faults:
        yield Reason("bid_still_invalid", rule, gettext_noop("The bid cannot be entered: the rules reject it."))
        if _may_be_read(bid, facts):  # the reasons quote the bid
            yield from faults
    elif facts.edition > FIRST_EDITION and facts.unsealed_round >= facts.round and not _is_last(bid, facts):
        # Or whoever has seen the rivals' bids could choose among several of the seller's.
        text = gettext_noop("The bids are unsealed, so only the seller's last bid in time for the lot can be upheld.")
        yield Reason("not_the_last_bid", facts.model.cite("50", "72"), text)


def _may_be_read(bid: SentBid, facts: CurFacts) -> bool:
    is_disclosed = bid.complaint is not None and bid.complaint.by_the_member
    return is_disclosed or not is_sealed(bid.round, facts.round, facts.unsealed_round, auction_has_ended=False)


def _is_last(bid: SentBid, facts: CurFacts) -> bool:
    in_time = [sent for sent in facts.bids(bid.member) if sent.in_time and sent.contract == bid.contract]
    return in_time[-1].id == bid.id
