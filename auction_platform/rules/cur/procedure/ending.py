"""Final results, cancellation and the end (§19, §79, §82)."""

from dataclasses import dataclass

from ...procedure import lifecycle
from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, LIVE, Faults, Status, contradiction, wrong_status
from ...reasons import Reason, gettext_noop
from ..phases import Phase
from ..terms import cite
from .facts import CurFacts, LotFacts
from .phase_ends import is_too_late, phase_is_over

RULE = cite("79")


@dataclass(frozen=True)
class ResultsFinal(Event):
    action = "results_final"
    round: int
    contracts: list[str]


def may_make_results_final(event: ResultsFinal, facts: CurFacts) -> Faults:
    provisional = [lot.contract for lot in facts.lots().values() if lot.is_provisional]
    if (facts.status, facts.round, facts.phase) != (Status.RUNNING, event.round, Phase.FINAL_RESULTS):
        yield contradiction(cite("82"), "results become final only as their round's last phase starts")
    elif not provisional or event.contracts != provisional:
        yield contradiction(cite("82"), "these are not the lots that have a provisional result")


def _becomes_final(lot: LotFacts, facts: CurFacts) -> bool:
    """Its result is confirmed and the phase is over, though no timer has said so yet."""
    return lot.is_provisional and facts.phase == Phase.PROVISIONAL_RESULTS and is_too_late(facts)


@dataclass(frozen=True)
class LotCancelled(Event):
    action = "lot_cancelled"
    needs_person = True
    contract: str
    reason: str


def may_cancel_lot(event: LotCancelled, facts: CurFacts) -> Faults:
    lot = facts.lots()[event.contract]
    if facts.status not in (Status.ANNOUNCED, *LIVE):
        yield wrong_status(facts, RULE)
    elif not lot.is_undecided or _becomes_final(lot, facts):
        text = gettext_noop("%(contract)s is already cancelled, or its result is final.")
        yield Reason("lot_has_ended", RULE, text, {"contract": lot.contract})


def may_cancel(event: lifecycle.Cancelled, facts: CurFacts) -> Faults:
    """Reading of §79: cancelling voids every result that is not final, and no other."""
    lots = facts.lots().values()
    if faults := list(lifecycle.may_cancel(event, facts)):
        yield from faults
    elif not facts.actor and facts.edition > FIRST_EDITION:
        yield contradiction(RULE, "no operator cancelled the auction")
    elif any(_becomes_final(lot, facts) for lot in lots):
        text = gettext_noop("Confirmed results are becoming final, and final results are firm. Look again in a moment.")
        yield Reason("results_are_firm", RULE, text)
    elif any(lot.final for lot in lots) and not any(lot.is_undecided for lot in lots):
        yield Reason("results_are_firm", RULE, gettext_noop("Every result is final, and final results are firm."))


def may_end(event: lifecycle.Ended, facts: CurFacts) -> Faults:
    yield from lifecycle.may_end(event, facts)
    lots = facts.lots().values()
    if any(lot.is_undecided for lot in lots):
        yield contradiction(RULE, "a lot is neither final nor cancelled")
    elif event.status == Status.FINISHED:
        is_last_phase_over = facts.phase == Phase.FINAL_RESULTS and phase_is_over(facts)
        if not any(lot.final for lot in lots) or not (is_last_phase_over or facts.in_this_step(LotCancelled)):
            yield contradiction(cite("27f"), "the auction finishes before its last phase has ended")
