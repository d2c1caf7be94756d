"""Requests that wait for a second person: asking, who may answer, and the answer."""

from abc import ABC, abstractmethod
from typing import Any

from django.db import transaction
from django.db.models import Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from ..market.models import Member, Role, User
from ..rules.second_person import are_two_people
from .models import Approval
from .stakes import hands


class CannotDecide(Exception):
    """Says why, in the reader's language. Nothing has changed."""


class Matter(ABC):
    """A kind of thing that can be asked for."""

    @abstractmethod
    def consequences(self, approval: Approval) -> list[str]:
        """Exactly what approving does, in the reader's language."""

    @abstractmethod
    def is_outdated(self, approval: Approval) -> bool:
        """Whether what the asker saw has changed since."""

    @abstractmethod
    def on_asked(self, approval: Approval) -> None: ...

    @abstractmethod
    def on_approved(self, approval: Approval, approver: User) -> None:
        """Carry it out, or raise CannotDecide."""

    @abstractmethod
    def on_declined(self, approval: Approval, by: User) -> None: ...


MATTERS: dict[str, Matter] = {}


@transaction.atomic
def ask(matter: str, about: str, details: dict[str, Any], *, by: User, member: Member | None = None) -> Approval:
    """Asking again for what already waits gives the same request."""
    for earlier in waiting(Approval.objects.filter(matter=matter, asked_by=by)):
        if earlier.details == details:
            return earlier
    approval = Approval.objects.create(matter=matter, about=about[:200], details=details, member=member, asked_by=by)
    MATTERS[matter].on_asked(approval)
    return approval


def visible_to(user: User) -> QuerySet[Approval]:
    approvals = Approval.objects.select_related("asked_by", "decided_by", "member").order_by("asked_at")
    if user.is_trader:
        return approvals.filter(member=user.member_id)
    return approvals


def waiting(approvals: QuerySet[Approval]) -> list[Approval]:
    undecided = approvals.filter(state=Approval.State.WAITING)
    return [approval for approval in undecided if state_of(approval) == Approval.State.WAITING]


def state_of(approval: Approval) -> Approval.State:
    if approval.state == Approval.State.WAITING and has_lapsed(approval):
        return Approval.State.LAPSED
    return Approval.State(approval.state)


def has_lapsed(approval: Approval) -> bool:
    return not approval.asked_by.is_active or MATTERS[approval.matter].is_outdated(approval)


def approvers(approval: Approval) -> list[User]:
    known_hands, asker = hands(), approval.asked_by.username
    return [
        user
        for user in _with_a_say(approval)
        if user.has_usable_password() and are_two_people(asker, user.username, known_hands)
    ]


def has_two_operators() -> bool:
    operators = User.objects.filter(role=Role.OPERATOR, is_active=True)
    return sum(operator.has_usable_password() for operator in operators) > 1


def may_decline(approval: Approval, user: User) -> bool:
    """Declining gives nobody anything, so it needs no second person. For the asker it withdraws the request."""
    return _with_a_say(approval).filter(pk=user.pk).exists()


@transaction.atomic
def approve(approval: Approval, approver: User) -> Approval:
    approval = _locked_while_waiting(approval)
    if approver not in approvers(approval):
        raise CannotDecide(_("You do not count as a second person for this request."))
    _decide(approval, Approval.State.APPROVED, approver)
    MATTERS[approval.matter].on_approved(approval, approver)
    return approval


@transaction.atomic
def decline(approval: Approval, by: User) -> None:
    approval = _locked_while_waiting(approval)
    if not may_decline(approval, by):
        raise CannotDecide(_("You have no say in this request."))
    _decide(approval, Approval.State.DECLINED, by)
    MATTERS[approval.matter].on_declined(approval, by)


def _with_a_say(approval: Approval) -> QuerySet[User]:
    roles = Q(role__in=(Role.OPERATOR, Role.REGULATOR))
    if approval.member_id:
        roles |= Q(member=approval.member_id, view_only=False)
    return User.objects.filter(roles, is_active=True)


def _locked_while_waiting(approval: Approval) -> Approval:
    approval = Approval.objects.select_for_update(no_key=True).get(pk=approval.pk)
    state = state_of(approval)
    if state != Approval.State.WAITING:
        raise CannotDecide(_("This request no longer waits: %(state)s.") % {"state": state.label})
    return approval


def _decide(approval: Approval, state: Approval.State, by: User) -> None:
    approval.state, approval.decided_by, approval.decided_at = state, by, timezone.now()
    approval.save()
