"""Announcing a call, and the request or the deal that it comes from (§2, §13-14, §20, §22)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import islice

from ...procedure import lifecycle
from ...procedure.events import Event, Json
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..blocks import notice_checks
from ..orders import cite
from ..timing import Occasion
from .facts import CallFacts

START_HAS_PASSED = Reason("start_has_passed", "", gettext_noop("The start time has passed."), field="starts_at")


def announcing_faults(facts: CallFacts) -> Faults:
    """§2. Nothing about a call's times can be waived."""
    if facts.practice:
        return
    start = facts.starts_at or facts.now
    if start < facts.now:
        yield START_HAS_PASSED
    if timing := facts.timing():
        faults = timing.faults(max(start, facts.now), facts.length)
        if facts.occasion is Occasion.VOLUME:
            faults = islice(faults, 1)  # a deal is settled on its own day, so a later start is no advice for it
        yield from faults


def may_announce(event: lifecycle.Announced, facts: CallFacts) -> Faults:
    yield from lifecycle.may_announce(event, facts)
    yield from announcing_faults(facts)
    if facts.occasion is Occasion.BLOCK and event.rules > FIRST_EDITION:
        for check in notice_checks(facts.starts_at or facts.now, facts.length, facts.now):
            if not check.passed:
                yield check.requirement


@dataclass(frozen=True)
class BlockApproved(Event):
    action = "block_approved"
    needs_person = True
    member: str
    entered_by: str
    received_at: datetime
    wanted_start: datetime
    operator_value: Decimal | None
    checks: list[Json]

    @property
    def failed(self) -> list[Json]:
        return [check for check in self.checks if not check["passed"]]


def may_approve_block(event: BlockApproved, facts: CallFacts) -> Faults:
    """§20. The checks rest on the market's prices, and are taken as stated."""
    if facts.status != Status.DRAFT:
        yield wrong_status(facts, cite("20"))
    if facts.occasion is not Occasion.BLOCK or facts.in_this_step(BlockApproved):
        yield contradiction(cite("20"), "one request is approved, and only for a block auction")
    for check in event.failed:
        if not check["waivable"]:
            yield Reason(**check["requirement"])


@dataclass(frozen=True)
class CheckWaived(Event):
    action = "check_waived"
    needs_person = True
    rule: str
    member: str
    reason: str


def checks_to_waive(facts: CallFacts) -> list[tuple[str, str]]:
    """The paragraph and the member of each check that the request has just failed, and that is not waived yet."""
    waived = {waiver.rule for waiver in facts.in_this_step(CheckWaived)}
    return [
        (check["requirement"]["rule"], approval.member)
        for approval in facts.in_this_step(BlockApproved)
        for check in approval.failed
        if check["requirement"]["rule"] not in waived
    ]


def may_waive_check(event: CheckWaived, facts: CallFacts) -> Faults:
    """§20."""
    if (event.rule, event.member) not in checks_to_waive(facts) or not event.reason:
        yield contradiction(cite("20"), "a waiver is of a check that the request failed, and gives a reason")


@dataclass(frozen=True)
class DealAuctioned(Event):
    action = "deal_auctioned"
    needs_person = True
    deal: str
    received_at: datetime


def may_auction_deal(event: DealAuctioned, facts: CallFacts) -> Faults:
    """§2d."""
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts, cite("2d"))
    if facts.occasion is not Occasion.VOLUME or facts.in_this_step(DealAuctioned) or facts.fixed_orders():
        yield contradiction(cite("2d"), "one deal is auctioned, and only in a volume auction")
