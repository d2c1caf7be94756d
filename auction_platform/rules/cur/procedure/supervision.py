"""The confirmations that a supervised round waits for (§27c, §58e, §82)."""

from dataclasses import dataclass

from ...procedure.events import Event
from ...procedure.facts import Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..terms import cite
from .counting import sellers_left_without_a_bid
from .facts import CurFacts
from .phase_ends import Awaited, awaited, expiry_faults


def voided_bid_faults(facts: CurFacts) -> Faults:
    text = gettext_noop(
        "A correction has voided the bid of %(member)s in %(contract)s, and it can no longer bid. "
        "Uphold its complaint, correct the quantity back, or reopen submission."
    )
    for contract, member in sellers_left_without_a_bid(facts):
        yield Reason("bid_voided", cite("49c"), text, {"member": member, "contract": contract})


def _turn_faults(wanted: Awaited, facts: CurFacts, rule: str) -> Faults:
    first = awaited(facts)
    if first is wanted:
        return
    if first is Awaited.COMPLAINTS:
        yield Reason("not_awaited", cite("49"), gettext_noop("An open complaint must be decided first."))
    elif first is Awaited.VOIDED_BID:
        yield from voided_bid_faults(facts)
    elif first is Awaited.EXPIRED_LOT:
        yield from expiry_faults(facts, facts.now)
    elif first is Awaited.REGULATOR:
        yield Reason("not_awaited", cite("58e"), gettext_noop("The regulator must validate the result first."))
    else:
        yield Reason("not_awaited", rule, gettext_noop("This is already done, or is not needed now."))


@dataclass(frozen=True)
class Confirmed(Event):
    action = "confirmed"
    needs_person = True
    round: int
    phase: str


def may_confirm(event: Confirmed, facts: CurFacts) -> Faults:
    """§27c, §82. The phase still runs its whole length, since members may complain until it ends."""
    rule = facts.model.cite("27c, §82", "58c, §82")
    if facts.status != Status.RUNNING:
        yield wrong_status(facts, rule)
    elif (event.round, event.phase) != (facts.round, facts.phase):
        yield Reason("outdated", rule, gettext_noop("That phase has ended. Nothing was changed."))
    else:
        yield from _turn_faults(Awaited.CONFIRMATION, facts, rule)


@dataclass(frozen=True)
class ResultValidated(Event):
    action = "result_validated"
    needs_person = True
    round: int


@dataclass(frozen=True)
class ResultRefused(Event):
    action = "result_refused"
    needs_person = True
    round: int
    reason: str


def may_rule_on_result(event: ResultValidated | ResultRefused, facts: CurFacts) -> Faults:
    """§58e."""
    if facts.status != Status.RUNNING:
        yield wrong_status(facts, cite("58e"))
    elif event.round != facts.round:
        yield contradiction(cite("58e"), f"the round should be {facts.round}")
    else:
        yield from _turn_faults(Awaited.REGULATOR, facts, cite("58e"))
