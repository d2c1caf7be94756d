"""Extending (§6), and suspending, resuming and cancelling, on which the circular is silent."""

from datetime import datetime, timedelta

from ...outages import resumed_length
from ...procedure import interruptions, lifecycle
from ...procedure.facts import FIRST_EDITION, Faults, Status, contradiction
from ...procedure.interruptions import Extended, ResumeAnnounced, Resumed, Suspended
from ...reasons import Reason, gettext_noop
from ..ending import extension_faults
from ..orders import cite
from ..validation import CALL_HAS_ENDED
from .draws import earlier_draw_faults, unnoted_end_faults
from .facts import CALL, CallFacts
from .results import ResultValidated
from .start import TIMER_DELAY, TOO_LATE, fits_its_window


def may_extend(event: Extended, facts: CallFacts) -> Faults:
    """§6. It never asks for the drawn end: no extension is allowed once that can have come."""
    if faults := list(interruptions.may_extend(event, facts)):
        yield from faults
    elif event.cause != "operator":
        yield contradiction(cite("6"), "only the operator extends a call")
    elif not facts.ends_at_random:
        yield Reason("fixed_length", "", gettext_noop("A volume auction lasts exactly one minute (§26)."))
    elif facts.call_ended_at or facts.phase_ends_at is None:
        yield CALL_HAS_ENDED
    elif faults := list(extension_faults(timedelta(seconds=event.seconds), facts.phase_ends_at, facts.now)):
        yield from faults
    elif (timing := facts.timing()) and not fits_its_window(facts, event.ends_at):
        yield timing.requirement
    else:
        yield from earlier_draw_faults(facts, event.ends_at)


def _self_validation_faults(facts: CallFacts) -> Faults:
    """An unsupervised call's result is firm as soon as a timer comes, so nobody can get in before that timer."""
    is_decided = not facts.supervised and facts.status == Status.RUNNING and facts.end_by(facts.now)
    if is_decided and facts.actor and facts.edition > FIRST_EDITION:
        yield CALL_HAS_ENDED


def may_suspend(event: Suspended, facts: CallFacts) -> Faults:
    yield from interruptions.may_suspend(event, facts)
    yield from unnoted_end_faults(facts)
    yield from _self_validation_faults(facts)


def length_on_resuming(facts: CallFacts) -> timedelta | None:
    """Ours: what was left to the latest end. None if the call had ended in good order, and so does not reopen."""
    stopped_at = facts.trouble_at or facts.suspended_at
    if facts.phase_ends_at is None or stopped_at is None or stopped_at >= facts.phase_ends_at:
        return None
    return resumed_length(facts.phase_ends_at - stopped_at, facts.length)


def may_announce_resuming(event: ResumeAnnounced, facts: CallFacts) -> Faults:
    """§2: members are not told of a time at which the call could not run."""
    if faults := list(interruptions.may_announce_resuming(event, facts)):
        yield from faults
    elif (length := length_on_resuming(facts)) and not fits_its_window(facts, event.resumes_at + length):
        text = gettext_noop("From that time, the call would outlast the part of the session that was announced.")
        yield Reason("outside_window", cite("2"), text, field="at")


def may_resume(event: Resumed, facts: CallFacts) -> Faults:
    """§2."""
    if faults := list(interruptions.may_resume(event, facts)):
        yield from faults
        return
    if not _gives_the_time_due(event.ends_at, facts):
        yield contradiction(facts.general_rule, "the call does not resume with the time that it is due")
    latest_end = reopens_until(event, facts)
    yield from earlier_draw_faults(facts, latest_end)
    leeway = timedelta()
    if not facts.actor:
        leeway = TIMER_DELAY
    if latest_end and not fits_its_window(facts, latest_end - leeway):
        yield TOO_LATE


def reopens_until(event: Resumed, facts: CallFacts) -> datetime | None:
    if event.ends_at is None or event.ends_at <= facts.now:
        return None
    return event.ends_at


def _gives_the_time_due(ends_at: datetime | None, facts: CallFacts) -> bool:
    length = length_on_resuming(facts)
    if length is None and ends_at == facts.phase_ends_at:
        return True
    if ends_at is None or facts.phase != CALL:
        return False
    if facts.edition > FIRST_EDITION:
        return ends_at - facts.now == length
    # The first edition's journal does not say when an outage began, so only the least time is known.
    return ends_at - facts.now >= (length or resumed_length(timedelta(), facts.length))


def may_cancel(event: lifecycle.Cancelled, facts: CallFacts) -> Faults:
    """Reading of §28-29: an operator that does not validate the result cancels the auction."""
    yield from lifecycle.may_cancel(event, facts)
    if not facts.actor or facts.in_this_step(ResultValidated):
        yield contradiction(cite("28-29"), "only an operator cancels a call, and only before its result is firm")
    yield from _self_validation_faults(facts)
