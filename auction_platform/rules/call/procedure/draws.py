"""The end of the call: drawing it, reaching it and revealing it (§5-6, §26)."""

from dataclasses import dataclass
from datetime import datetime

from ...procedure.events import Event
from ...procedure.facts import FIRST_EDITION, LIVE, Faults, contradiction
from ...procedure.interruptions import Extended, Resumed
from ...procedure.lifecycle import Cancelled
from .. import ending
from ..orders import cite
from .facts import CallFacts
from .start import Started

RULE = cite("5")


@dataclass(frozen=True)
class EndDrawn(Event):
    action = "end_drawn"
    commitment: str
    latest_end: datetime


def draws_beforehand(facts: CallFacts) -> bool:
    """The first edition journalled a further draw just before the extension or resumption that it belongs to."""
    return facts.edition == FIRST_EDITION and facts.status in LIVE and bool(facts.draws())


def may_draw_end(event: EndDrawn, facts: CallFacts) -> Faults:
    """§5-6: once for each latest end, so that nobody can draw until the end suits them."""
    if not facts.ends_at_random:
        yield contradiction(cite("26"), "a volume auction has no random end")
    elif any(draw.commitment == event.commitment for draw in facts.draws()):
        yield contradiction(RULE, "this commitment has been used before")
    elif not draws_beforehand(facts):
        has_new_end = isinstance(facts.step.last, Started | Extended | Resumed)
        if not has_new_end or event.latest_end != facts.phase_ends_at or event.latest_end <= facts.now:
            yield contradiction(RULE, "an end is drawn only as the call opens, is extended or reopens")


def earlier_draw_faults(facts: CallFacts, latest_end: datetime | None) -> Faults:
    """latest_end is the one that an extension or a resumption sets, or None if the call does not reopen."""
    if not draws_beforehand(facts):
        return
    drawn_for = next((draw.latest_end for draw in facts.draws() if draw.in_force), None)
    if drawn_for != latest_end:
        yield contradiction(RULE, "the end was not drawn for this latest end")


@dataclass(frozen=True)
class CallEnded(Event):
    action = "call_ended"
    at: datetime


def may_end_call(event: CallEnded, facts: CallFacts) -> Faults:
    """§5, §26."""
    if not facts.is_calling or event.at > facts.now:
        yield contradiction(RULE, "the call is ended before its time, or is not open")
    elif event.at != facts.end_by(facts.now) and facts.ends_at_random:
        yield contradiction(RULE, "the call did not end at the instant that was drawn")
    elif event.at != facts.end_by(facts.now):
        yield contradiction(cite("26"), "the volume auction did not last its whole time")


def unnoted_end_faults(facts: CallFacts) -> Faults:
    """The site puts an end that has passed on record before it suspends or ends the auction."""
    if facts.is_calling and facts.end_by(facts.now):
        yield contradiction(RULE, "the drawn end had passed, and the call was not ended")


@dataclass(frozen=True)
class EndRevealed(Event):
    action = "end_revealed"
    commitment: str
    end: datetime
    salt: str


def may_reveal_end(event: EndRevealed, facts: CallFacts) -> Faults:
    """§5: only when no order can answer it."""
    awaited = {draw.commitment: draw for draw in facts.draws() if not draw.revealed}
    if facts.call_ended_at is None and not facts.in_this_step(Cancelled):
        yield contradiction(RULE, "an end is revealed before the call has ended")
    elif event.commitment not in awaited:
        yield contradiction(RULE, "no such end is waiting to be revealed")
    elif ending.commitment(facts.auction_id, event.end, event.salt) != event.commitment:
        yield contradiction(RULE, "this is not the end committed to")
    elif not ending.is_in_last_stretch(event.end, awaited[event.commitment].latest_end):
        yield contradiction(RULE, "the end is not in the last 30 seconds")


def unrevealed_end_faults(facts: CallFacts) -> Faults:
    if not all(draw.revealed for draw in facts.draws()):
        yield contradiction(RULE, "a drawn end has not been revealed")
