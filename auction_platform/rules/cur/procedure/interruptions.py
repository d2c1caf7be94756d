"""Resuming, extending and reopening (§21-22)."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ...calendar import market_date
from ...limits import MAX_PHASE_SECONDS
from ...outages import resumed_length
from ...procedure import interruptions
from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction, wrong_status
from ...procedure.interruptions import Extended, ResumeAnnounced, Resumed
from ...reasons import Reason, gettext_noop
from ..phases import Phase
from ..terms import cite
from .facts import CurFacts
from .phase_ends import expiry_faults, is_too_late, length_on_resuming, time_is_up

LEAST_REOPENED_SECONDS = 60


def _day_faults(moment: datetime, facts: CurFacts) -> Faults:
    if not facts.practice and not facts.calendar().is_trading_day(market_date(moment)):
        text = gettext_noop("An auction goes on only on a trading day, and that day is not one.")
        yield Reason("not_a_trading_day", cite("21"), text)
    else:
        yield from expiry_faults(facts, moment)


def may_announce_resuming(event: ResumeAnnounced, facts: CurFacts) -> Faults:
    """§21: members are told through the platform."""
    faults = list(interruptions.may_announce_resuming(event, facts))
    yield from faults or _day_faults(event.resumes_at, facts)


def may_resume(event: Resumed, facts: CurFacts) -> Faults:
    """§21."""
    if faults := list(interruptions.may_resume(event, facts)):
        yield from faults
        return
    yield from _day_faults(facts.now, facts)
    if not _gives_the_time_due(event.ends_at, facts):
        yield contradiction(cite("21"), "the phase does not resume with the time that it is due")


def _gives_the_time_due(ends_at: datetime | None, facts: CurFacts) -> bool:
    if facts.edition > FIRST_EDITION:
        length = length_on_resuming(facts)
        return ends_at == (facts.phase_ends_at if length is None else facts.now + length)
    # The first edition's journal does not say when an outage began, so only the least time is known.
    if facts.phase_ends_at is None or facts.suspended_at is None or ends_at is None:
        return ends_at == facts.phase_ends_at
    least = resumed_length(facts.phase_ends_at - facts.suspended_at, facts.length_of(facts.phase))
    return time_is_up(facts) or ends_at - facts.now >= least


def may_extend(event: Extended, facts: CurFacts) -> Faults:
    """§22. Only the time for complaints that an outage took (§49b) is added to a phase that is over."""
    if faults := list(interruptions.may_extend(event, facts)):
        yield from faults
    elif facts.phase_ends_at is None:
        text = gettext_noop("The round has not opened yet, so there is nothing to extend.")
        yield Reason("no_phase_running", cite("22"), text)
    elif event.cause == "outage":
        if facts.phase != Phase.POST_VALIDATION or not time_is_up(facts):
            yield contradiction(cite("49b"), "lost time is given back only at the end of post-validation")
    elif facts.phase == Phase.SUBMISSION and time_is_up(facts):
        yield Reason("submission_over", cite("22"), gettext_noop("Submission has ended, and cannot be extended."))
    elif is_too_late(facts):
        yield Reason("outdated", cite("22"), gettext_noop("That phase has ended. Nothing was changed."))


@dataclass(frozen=True)
class Reopened(Event):
    action = "reopened"
    needs_person = True
    skippable = False
    round: int
    reason: str
    seconds: int
    ends_at: datetime


def reopened_length(seconds: int, facts: CurFacts) -> timedelta:
    """On a later day, submission gets its whole length, as it does on resuming."""
    length = timedelta(seconds=seconds)
    if facts.periods and market_date(facts.now) > market_date(facts.periods[-1][1]):
        return max(length, facts.length_of(Phase.SUBMISSION))
    return length


def may_reopen(event: Reopened, facts: CurFacts) -> Faults:
    """Ours, under §22: submission reopens for everyone, and only while nobody can have read the round's bids."""
    rule = cite("22")
    if facts.status != Status.RUNNING:
        yield wrong_status(facts, rule)
    elif not facts.blind:
        yield Reason("not_blind", rule, gettext_noop("Only an auction with blind validation can reopen submission."))
    elif facts.unsealed_round >= facts.round:
        yield Reason("unsealed", rule, gettext_noop("The round's bids are unsealed, so submission cannot reopen."))
    elif facts.phase != Phase.POST_VALIDATION or is_too_late(facts):
        yield Reason("not_post_validation", rule, gettext_noop("Submission reopens only during post-validation."))
    elif not LEAST_REOPENED_SECONDS <= event.seconds <= MAX_PHASE_SECONDS:
        text = gettext_noop("Submission reopens for at least %(least)s seconds, and at most a day.")
        yield Reason("length_not_allowed", rule, text, {"least": LEAST_REOPENED_SECONDS}, "seconds")
    elif (event.round, event.ends_at) != (facts.round, facts.now + reopened_length(event.seconds, facts)):
        yield contradiction(rule, "the entry misstates the round or the end")
    else:
        yield from _day_faults(facts.now, facts)
