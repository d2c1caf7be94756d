"""When a phase ends (§27, §58). It is the same moment whether or not a timer has fired."""

from datetime import datetime, timedelta
from enum import StrEnum

from ...calendar import market_date
from ...contracts import parse_contract
from ...outages import resumed_length
from ...procedure.facts import FIRST_EDITION, Faults
from ...reasons import Reason, gettext_noop
from ..phases import Phase
from ..terms import Model, cite
from .counting import sellers_left_without_a_bid
from .facts import CurFacts

TIME_AFTER_CORRECTION = timedelta(seconds=60)


class Awaited(StrEnum):
    NOTHING = ""
    COMPLAINTS = "complaints"
    VOIDED_BID = "voided_bid"
    EXPIRED_LOT = "expired_lot"
    REGULATOR = "regulator"
    CONFIRMATION = "confirmation"


def awaited(facts: CurFacts) -> Awaited:
    """What the phase still needs from a person before it can end (§27c, §58e, §82)."""
    if not facts.supervised:
        return Awaited.NOTHING
    if facts.phase == Phase.POST_VALIDATION:
        if facts.has_open_complaint():
            return Awaited.COMPLAINTS
        if sellers_left_without_a_bid(facts):
            return Awaited.VOIDED_BID
    elif facts.phase == Phase.PROVISIONAL_RESULTS and any(lot.is_provisional for lot in facts.lots().values()):
        if facts.edition > FIRST_EDITION and any(expiry_faults(facts, facts.now)):
            return Awaited.EXPIRED_LOT
        if (facts.model is Model.SINGLE_ROUND or facts.regulator_validates) and not facts.validated:
            return Awaited.REGULATOR
    else:
        return Awaited.NOTHING
    return Awaited.NOTHING if facts.confirmed else Awaited.CONFIRMATION


def expiry_faults(facts: CurFacts, moment: datetime) -> Faults:
    """§2, §20: no result becomes final after its contract's last trading day."""
    if facts.practice:
        return
    calendar = facts.calendar()
    for lot in facts.lots().values():
        if lot.is_undecided and parse_contract(lot.contract).last_trading_day(calendar) < market_date(moment):
            text = gettext_noop("%(contract)s is past its last trading day, so its lot must be cancelled.")
            yield Reason("contract_expired", cite("2"), text, {"contract": lot.contract})


def time_is_up(facts: CurFacts) -> bool:
    """The clock stands still from a suspension, or from the outage that led to it."""
    reached = facts.trouble_at or facts.suspended_at or facts.now
    return facts.phase_ends_at is not None and reached >= facts.phase_ends_at


def phase_is_over(facts: CurFacts) -> bool:
    return time_is_up(facts) and not awaited(facts)


def is_too_late(facts: CurFacts) -> bool:
    """For a person's action in this phase. The first edition took one until the timer had fired."""
    return facts.edition > FIRST_EDITION and phase_is_over(facts)


def is_later_day(facts: CurFacts) -> bool:
    return facts.phase_started_at is not None and market_date(facts.now) > market_date(facts.phase_started_at)


def length_on_resuming(facts: CurFacts) -> timedelta | None:
    """§21. None if no phase reopens: none has a running clock, or it was over before the suspension."""
    stopped_at = facts.trouble_at or facts.suspended_at
    if facts.phase_ends_at is None or stopped_at is None or phase_is_over(facts):
        return None
    whole = facts.length_of(facts.phase)
    length = resumed_length(facts.phase_ends_at - stopped_at, whole)
    if is_later_day(facts):
        length = max(length, whole)
    if facts.phase == Phase.SUBMISSION and facts.round == 1 and facts.corrected_since(facts.periods[0][0]):
        length = max(length, TIME_AFTER_CORRECTION)
    return length
