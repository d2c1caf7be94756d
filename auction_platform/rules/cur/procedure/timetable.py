"""The rounds and their six phases (§27, §52-53, §58)."""

from dataclasses import dataclass
from datetime import datetime
from decimal import Decimal
from itertools import pairwise

from ...procedure import lifecycle
from ...procedure.events import Event, Json
from ...procedure.facts import LIVE, Faults, Status, contradiction, wrong_status
from ..phases import Phase
from ..terms import cite
from .facts import CurFacts
from .phase_ends import awaited, phase_is_over, time_is_up
from .prices import round_terms
from .processing import MinimumPriceReset, resets_due

RULE = cite("27, §58")
FOLLOWING: dict[str, Phase] = dict(pairwise(Phase))


def round_due(facts: CurFacts) -> int | None:
    """The round that opens as soon as every lot has its closing price, if one is due (§52)."""
    lots = facts.lots().values()
    if facts.status != Status.RUNNING or not facts.open_lots() or any(lot.is_provisional for lot in lots):
        return None
    if facts.phase == Phase.FINAL_RESULTS and phase_is_over(facts):
        return facts.round + 1
    if facts.phase == Phase.INITIAL_INFORMATION and not any(lot.round for lot in lots):
        return facts.round
    return None


@dataclass(frozen=True)
class RoundOpened(Event):
    action = "round_opened"
    round: int
    lots: list[Json]


def may_open_round(event: RoundOpened, facts: CurFacts) -> Faults:
    if event.round != round_due(facts):
        yield contradiction(RULE, f"round {event.round} is not due to open")
        return
    if [opened["contract"] for opened in event.lots] != [lot.contract for lot in facts.open_lots()]:
        yield contradiction(cite("24"), "the round's lots are not those still running")
        return
    for opened, lot in zip(event.lots, facts.open_lots(), strict=True):
        terms = round_terms(lot, facts.model, event.round)
        if terms and Decimal(opened["opening_price"]) != terms.opening_price:
            yield contradiction(cite("34a"), f"{lot.contract} must open at {terms.opening_price}")
        if terms is None or Decimal(opened["closing_price"]) != terms.closing_price:
            text = f"{lot.contract} opened with the closing price {opened['closing_price']}"
            yield contradiction(cite("34b"), f"{text}, which nobody announced or entered")
        elif terms.closing_price >= terms.opening_price:
            yield contradiction(cite("34b"), f"the closing price {terms.closing_price} is not below the opening price")


def may_wait(event: lifecycle.Waiting, facts: CurFacts) -> Faults:
    yield from lifecycle.may_wait(event, facts)
    if event.waiting_for == "closing_price":
        number = round_due(facts)
        if number is None or all(round_terms(lot, facts.model, number) for lot in facts.open_lots()):
            yield contradiction(cite("34b"), "no round is due that lacks a closing price")
    elif event.waiting_for != "readiness" and (event.waiting_for != awaited(facts) or not time_is_up(facts)):
        yield contradiction(RULE, f"the phase does not wait for {event.waiting_for}")


@dataclass(frozen=True)
class PhaseStarted(Event):
    action = "phase_started"
    round: int
    phase: str
    ends_at: datetime


def may_start_phase(event: PhaseStarted, facts: CurFacts) -> Faults:
    """However late it starts, a phase gets its whole length."""
    if event.round != facts.round:
        yield contradiction(RULE, f"the round should be {facts.round}")
    elif event.phase == Phase.INITIAL_INFORMATION:
        yield from _first_phase_faults(facts)
    else:
        yield from _later_phase_faults(event.phase, facts)
    if event.ends_at - facts.now != facts.length_of(event.phase):
        yield contradiction(cite("22"), f"{event.phase} does not have the length announced")


def _first_phase_faults(facts: CurFacts) -> Faults:
    """It starts when the round opens, and again when a closing price is corrected."""
    has_prices = all(lot.round for lot in facts.open_lots())
    if facts.status not in LIVE:
        yield wrong_status(facts, RULE)
    elif facts.phase != Phase.INITIAL_INFORMATION or facts.phase_ends_at or not has_prices:
        yield contradiction(RULE, "no round has just opened, and no closing price has just been corrected")


def _later_phase_faults(phase: str, facts: CurFacts) -> Faults:
    if facts.status != Status.RUNNING:
        yield wrong_status(facts, RULE)
    elif FOLLOWING.get(facts.phase) != phase:
        yield contradiction(RULE, f"{phase} cannot follow {facts.phase}")
    elif not time_is_up(facts):
        yield contradiction(RULE, f"{facts.phase} was closed before its end")
    elif what := awaited(facts):
        text = f"a supervised round went on unconfirmed: {facts.phase} still waited for {what}"
        yield contradiction(cite("27c, §58e, §82"), text)
    elif phase == Phase.PROCESSING and resets_due(facts) != facts.in_this_step(MinimumPriceReset):
        yield contradiction(cite("63c"), "quantity at 0.00 has not been moved on record, once for each bid")
    elif phase == Phase.PROVISIONAL_RESULTS and not all(lot.is_processed for lot in facts.open_lots()):
        yield contradiction(cite("51"), "a lot has a round without a result")
