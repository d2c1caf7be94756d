"""What the rules allow and is not the usual procedure. The report's first page and `verify` both name it."""

from collections.abc import Iterator
from dataclasses import dataclass

from ..rules.calendar import market_date
from ..rules.procedure.access import AccessChanged
from ..rules.procedure.events import Event
from ..rules.procedure.facts import Facts
from ..rules.procedure.interruptions import LEAST_NOTICE, Extended, ResumeAnnounced, Resumed, Suspended
from ..rules.procedure.lifecycle import Cancelled
from ..rules.procedure.losses import DatabaseWentBack, ReceiptMissing
from ..rules.reasons import Reason, gettext_noop
from ..rules.session import time_param

# Changes of access that can put an account in other hands, or shut its owner out. The journal has the rest.
HANDOVERS = ("link_made", "reset", "disabled", "added_on_server", "password_set_on_server", "reset_on_server")


@dataclass(frozen=True)
class Departure:
    sequence: int
    at: str
    actor: str
    action: str
    what: Reason
    reason: str  # as the person gave it


def common_departures(event: Event, facts: Facts) -> Iterator[Reason]:
    rule = facts.general_rule
    match event:
        case Suspended(cause="outage"):
            text = gettext_noop("The auction suspended itself, because the platform could not take bids.")
            yield Reason("outage", rule, text)
        case Suspended():
            yield Reason("suspended", rule, gettext_noop("The auction was suspended."))
        case ResumeAnnounced() if _is_short_notice(event, facts):
            text = gettext_noop("Members had under five minutes' notice that the auction would resume at %(time)s.")
            yield Reason("short_notice", rule, text, {"time": time_param(event.resumes_at)})
        case Resumed() if facts.actor:
            yield Reason("no_notice", rule, gettext_noop("The auction resumed at once: no notice was given."))
        case Extended(cause="outage"):
            text = gettext_noop("After an outage, post-validation was given back %(seconds)s seconds.")
            yield Reason("time_given_back", rule, text, {"seconds": event.seconds})
        case Extended():
            text = gettext_noop("A phase was extended by %(seconds)s seconds.")
            yield Reason("extended", rule, text, {"seconds": event.seconds})
        case DatabaseWentBack():
            text = gettext_noop("The database went back to an earlier state, so the journal may lack entries.")
            yield Reason("database_went_back", rule, text)
        case ReceiptMissing():
            text = gettext_noop("%(member)s holds a signed receipt, %(id)s, that the journal lacks. It does not count.")
            yield Reason("receipt_missing", rule, text, {"member": event.member, "id": event.id})
        case Cancelled():
            yield Reason("cancelled", rule, gettext_noop("The auction was cancelled."))
        case AccessChanged() if event.change in HANDOVERS:
            text = gettext_noop("The access of %(user)s was changed after the announcement.")
            yield Reason("access_changed", "", text, {"user": event.about})


def _is_short_notice(event: ResumeAnnounced, facts: Facts) -> bool:
    """Members who wait in the room need none. On a later day they have left."""
    is_later_day = market_date(event.resumes_at) > market_date(facts.suspended_at or facts.now)
    return is_later_day and event.resumes_at < facts.now + LEAST_NOTICE
