"""Suspending, resuming and extending an auction of any kind."""

from dataclasses import dataclass
from datetime import datetime, timedelta

from ..limits import MAX_PHASE_SECONDS
from ..reasons import Reason, gettext_noop
from .events import Event
from .facts import Facts, Faults, Status, contradiction, wrong_status

# Ours: the platform starts or resumes by itself only this soon after the time that members were told.
TOLERATED_DELAY = timedelta(minutes=5)
LEAST_NOTICE = timedelta(minutes=5)
MOST_NOTICE = timedelta(days=14)


def place_faults(round_number: int | None, phase: str, facts: Facts) -> Faults:
    if (round_number or 0, phase) != (facts.round, facts.phase):
        yield contradiction(facts.general_rule, "the entry names another round or phase than the auction is in")


@dataclass(frozen=True)
class Suspended(Event):
    action = "suspended"
    cause: str
    reason: str
    round: int | None
    phase: str
    trouble_at: datetime | None = None


def may_suspend(event: Suspended, facts: Facts) -> Faults:
    if facts.status != Status.RUNNING:
        yield wrong_status(facts)
        return
    yield from place_faults(event.round, event.phase, facts)
    if event.cause == "operator" and not facts.actor:
        yield contradiction(facts.general_rule, "no operator suspended the auction")
    follows_refusal = facts.step.last is not None and facts.step.last.action == "result_refused"
    if follows_refusal != (event.cause == "result_refused"):
        yield contradiction(facts.general_rule, "the cause is a refused result exactly when one has just been refused")


@dataclass(frozen=True)
class ResumeAnnounced(Event):
    action = "resume_announced"
    needs_person = True
    resumes_at: datetime
    reason: str


def may_announce_resuming(event: ResumeAnnounced, facts: Facts) -> Faults:
    if facts.status != Status.SUSPENDED:
        yield wrong_status(facts)
    elif not facts.now < event.resumes_at <= facts.now + MOST_NOTICE:
        text = gettext_noop("The time to resume must lie within the next %(days)s days.")
        yield Reason("time_out_of_reach", facts.general_rule, text, {"days": MOST_NOTICE.days}, "at")


@dataclass(frozen=True)
class ResumeLapsed(Event):
    """The announced time came and the auction could not resume, so it waits for the operator again."""

    action = "resume_lapsed"


def may_let_resuming_lapse(event: ResumeLapsed, facts: Facts) -> Faults:
    if facts.resumes_at is None or facts.now < facts.resumes_at:
        yield contradiction(facts.general_rule, "no announced time to resume has passed")


@dataclass(frozen=True)
class Resumed(Event):
    action = "resumed"
    reason: str
    round: int | None
    phase: str
    ends_at: datetime | None


def may_resume(event: Resumed, facts: Facts) -> Faults:
    if facts.status != Status.SUSPENDED:
        yield wrong_status(facts)
        return
    yield from place_faults(event.round, event.phase, facts)
    if not facts.actor and not is_as_announced(facts):
        yield contradiction(facts.general_rule, "the auction resumed by itself, at a time that nobody announced")


def is_as_announced(facts: Facts) -> bool:
    return facts.resumes_at is not None and facts.resumes_at <= facts.now <= facts.resumes_at + TOLERATED_DELAY


@dataclass(frozen=True)
class Extended(Event):
    action = "extended"
    reason: str
    seconds: int
    round: int | None
    phase: str
    ends_at: datetime
    cause: str = "operator"  # or outage, or correction


def extended_end(phase_ends_at: datetime | None, now: datetime, seconds: int) -> datetime:
    return max(phase_ends_at or now, now) + timedelta(seconds=seconds)


def may_extend(event: Extended, facts: Facts) -> Faults:
    if facts.status != Status.RUNNING:
        yield wrong_status(facts)
        return
    yield from place_faults(event.round, event.phase, facts)
    if not facts.actor and event.cause != "outage":
        yield contradiction(facts.general_rule, "no operator extended the phase")
    is_in_range = event.seconds > 0 and (event.seconds <= MAX_PHASE_SECONDS or event.cause == "outage")
    if not is_in_range or event.ends_at != extended_end(facts.phase_ends_at, facts.now, event.seconds):
        yield contradiction(facts.general_rule, "the phase is not extended by the seconds stated")
