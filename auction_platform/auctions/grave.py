"""Actions that may be grave. Under `second_operator` such an action is rehearsed, and then waits for approval."""

import inspect
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import wraps
from typing import Any, ParamSpec

from django.apps import apps
from django.db import models, transaction

from ..market.models import User
from ..market.wording import cited
from ..rules.procedure.approvals import Approved, deed_of, is_grave, needs_approval
from ..rules.procedure.events import Event, Json
from ..rules.procedure.facts import LIVE, Facts
from .changes import BEFORE_ENACTING, Change
from .kinds import kind_of, specific
from .models import Auction
from .refusals import Refused

Arguments = ParamSpec("Arguments")
ACTIONS: dict[str, Callable[..., None]] = {}
# Asking is itself journalled, so it would outdate this. A request lapses by its own rule.
NOT_KEPT = ("auction", "actor", "seen_revision")
# Not grave themselves, but a request to waive a deadline must say what the waiver lets through.
LET_THROUGH = ("announced", "applied", "declared")


@dataclass(frozen=True)
class Call:
    """An action with its arguments, as JSON, and the grave entries that it would make."""

    action: str
    arguments: Json
    deeds: list[Json]
    let_through: list[Json]


class NeedsApproval(Refused):
    """Nothing has changed. A page or a route turns this into a request."""

    def __init__(self, facts: Facts, call: Call) -> None:
        reason = needs_approval(facts)
        super().__init__(reason.code, cited(reason), [reason])
        self.call = call


def may_be_grave(action: Callable[Arguments, None]) -> Callable[Arguments, None]:
    """For a function of `auction` and `actor`. Without this mark the guard still refuses, but nobody can ask."""
    ACTIONS[action.__name__] = action

    @wraps(action)
    def guarded(*args: Arguments.args, **kwargs: Arguments.kwargs) -> None:
        given = inspect.signature(action).bind(*args, **kwargs).arguments
        rehearsal = _Rehearsal()
        with transaction.atomic(), _before_enacting(rehearsal):
            action(*args, **kwargs)
            if rehearsal.deeds:
                kept = {name: _stored(value) for name, value in given.items() if name not in NOT_KEPT}
                call = Call(action.__name__, kept, rehearsal.deeds, rehearsal.let_through)
                raise NeedsApproval(facts_of_any(given["auction"]), call)

    return guarded


def carry_out(call: Call, auction: Auction, request: str, *, asker: User, approver: User) -> None:
    """The guard refuses it if it would now do anything grave besides the deeds that were approved."""
    pending = [Approved(request, asker.username, call.deeds)]

    def approve_first(change: Change, event: Event, facts: Facts) -> None:
        if pending:
            change.enact(pending.pop(), username=approver.username)

    arguments = {name: _restored(value) for name, value in call.arguments.items()}
    with _before_enacting(approve_first):
        ACTIONS[call.action](auction=auction, actor=asker, **arguments)


def facts_of_any(auction: Auction) -> Facts:
    return kind_of(auction).procedure.facts(specific(auction))


class _Rehearsal:
    """Lets each grave entry pass and notes it, so that the request says what will happen and is known to be allowed."""

    def __init__(self) -> None:
        self.deeds: list[Json] = []
        self.let_through: list[Json] = []

    def __call__(self, change: Change, event: Event, facts: Facts) -> None:
        if is_grave(event, facts):
            self.deeds.append(deed_of(event))
            facts.second_operator = False
        elif event.action in LET_THROUGH and facts.status not in LIVE:
            self.let_through.append({name: value for name, value in deed_of(event).items() if name != "terms"})


@contextmanager
def _before_enacting(hook: Callable[[Change, Event, Facts], None]) -> Iterator[None]:
    earlier = BEFORE_ENACTING.set(hook)
    try:
        yield
    finally:
        BEFORE_ENACTING.reset(earlier)


def _stored(value: object) -> Any:
    if isinstance(value, models.Model):
        return {"table": value._meta.label, "key": str(value.pk)}
    if isinstance(value, datetime):
        return {"time": value.isoformat()}
    return value


def _restored(value: Any) -> object:
    if not isinstance(value, dict):
        return value
    if "time" in value:
        return datetime.fromisoformat(value["time"])
    return apps.get_model(value["table"])._default_manager.get(pk=value["key"])
