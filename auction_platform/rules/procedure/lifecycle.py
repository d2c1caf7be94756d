"""From the draft to the end, in an auction of any kind."""

from dataclasses import dataclass
from datetime import datetime

from .events import Event, Json
from .facts import EDITION, ENDED, FIRST_EDITION, LIVE, Facts, Faults, Status, contradiction, wrong_status


@dataclass(frozen=True)
class Drafted(Event):
    action = "drafted"
    terms: Json


def may_draft(event: Drafted, facts: Facts) -> Faults:
    if facts.status != Status.DRAFT:
        yield wrong_status(facts)


@dataclass(frozen=True)
class Announced(Event):
    action = "announced"
    terms: Json
    rules: int = FIRST_EDITION


def may_announce(event: Announced, facts: Facts) -> Faults:
    if facts.status != Status.DRAFT:
        yield wrong_status(facts)
    yield from _edition_faults(event.rules)


@dataclass(frozen=True)
class RulesAdopted(Event):
    """An auction that was announced before an upgrade goes on under the newer edition."""

    action = "rules_adopted"
    rules: int
    trouble_at: datetime | None = None


def may_adopt_rules(event: RulesAdopted, facts: Facts) -> Faults:
    if facts.status not in (Status.ANNOUNCED, *LIVE):
        yield wrong_status(facts)
    if event.rules <= facts.edition:
        yield contradiction("", f"the auction already runs under edition {facts.edition} of the rules")
    yield from _edition_faults(event.rules)


def _edition_faults(edition: int) -> Faults:
    if not FIRST_EDITION <= edition <= EDITION:
        yield contradiction("", f"this verifier does not know edition {edition} of the rules")


@dataclass(frozen=True)
class StartPressed(Event):
    action = "start_pressed"
    needs_person = True


def may_press_start(event: StartPressed, facts: Facts) -> Faults:
    if facts.status != Status.ANNOUNCED:
        yield wrong_status(facts)
    elif facts.starts_at or not facts.practice:
        yield contradiction(facts.general_rule, "only a practice auction with no start time waits to be started")


@dataclass(frozen=True)
class Waiting(Event):
    action = "waiting"
    waiting_for: str
    blockers: list[str] | None = None


def may_wait(event: Waiting, facts: Facts) -> Faults:
    before_the_start = event.waiting_for == "readiness"
    if facts.status != (Status.ANNOUNCED if before_the_start else Status.RUNNING):
        yield wrong_status(facts)


@dataclass(frozen=True)
class Cancelled(Event):
    action = "cancelled"
    reason: str


def may_cancel(event: Cancelled, facts: Facts) -> Faults:
    if facts.status in ENDED:
        yield wrong_status(facts)
    elif facts.in_this_step(Cancelled):
        yield contradiction(facts.general_rule, "the auction is cancelled twice")


@dataclass(frozen=True)
class TradesMade(Event):
    action = "trades_made"
    trades: list[Json]
    dated_at: datetime
    changed_hours: list[str] | None
    # For each contract that had stopped trading by then, the day that its trades carry.
    last_trading_days: Json | None = None


def may_make_trades(event: TradesMade, facts: Facts) -> Faults:
    if facts.status not in LIVE:
        yield wrong_status(facts)
    if facts.practice:
        yield contradiction(facts.general_rule, "a practice auction makes no trades")


@dataclass(frozen=True)
class Ended(Event):
    action = "ended"
    status: str


def may_end(event: Ended, facts: Facts) -> Faults:
    if facts.status in ENDED:
        yield wrong_status(facts)
    due = Status.CANCELLED if facts.in_this_step(Cancelled) else Status.FINISHED
    if event.status != due:
        yield contradiction(facts.general_rule, "an auction ends as cancelled exactly when it was cancelled")
    elif due is Status.FINISHED and facts.status not in LIVE:
        yield wrong_status(facts)
