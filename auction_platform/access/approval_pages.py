"""A request's own page, where a second person answers it and its link is collected."""

from dataclasses import dataclass
from uuid import UUID

from django.contrib import messages
from django.contrib.auth.decorators import login_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.utils.http import url_has_allowed_host_and_scheme
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST, require_safe

from ..market.models import User
from . import approvals, links
from .authentication import signed_in
from .grants import owed_link_is_outdated
from .models import Approval


@dataclass(frozen=True)
class Shown:
    """A request as one user sees it."""

    approval: Approval
    state: Approval.State
    consequences: list[str]
    approvers: list[User]
    may_approve: bool
    may_decline: bool

    @classmethod
    def to(cls, user: User, approval: Approval) -> "Shown":
        state = approvals.state_of(approval)
        waits = state == Approval.State.WAITING
        approvers = approvals.approvers(approval) if waits else []
        return cls(
            approval=approval,
            state=state,
            consequences=approvals.MATTERS[approval.matter].consequences(approval),
            approvers=approvers,
            may_approve=user in approvers,
            may_decline=waits and approvals.may_decline(approval, user),
        )


@require_safe
@login_required
def approval_page(request: HttpRequest, approval: UUID) -> HttpResponse:
    user = signed_in(request)
    shown = Shown.to(user, get_object_or_404(approvals.visible_to(user), pk=approval))
    context = {"shown": shown, "owed_link": _is_owed_a_link(user, shown.approval)}
    return render(request, "access/approval.html", context)


@require_POST
@login_required
def approve(request: HttpRequest, approval: UUID) -> HttpResponse:
    user = signed_in(request)
    asked = get_object_or_404(approvals.visible_to(user), pk=approval)
    try:
        approved = approvals.approve(asked, user)
    except approvals.CannotDecide as refusal:
        return _refused(request, asked, refusal)
    if approved.link_owed_to and not _mailed_link(request, approved) and approved.link_owed_to == user:
        return _show_link(request, approved)
    messages.success(request, _("The request is approved and carried out."))
    return _back(request, approved)


@require_POST
@login_required
def decline(request: HttpRequest, approval: UUID) -> HttpResponse:
    user = signed_in(request)
    asked = get_object_or_404(approvals.visible_to(user), pk=approval)
    try:
        approvals.decline(asked, user)
    except approvals.CannotDecide as refusal:
        return _refused(request, asked, refusal)
    messages.success(request, _("The request is declined. Nothing was changed."))
    return _back(request, asked)


@require_POST
@login_required
def collect_link(request: HttpRequest, approval: UUID) -> HttpResponse:
    return _show_link(request, get_object_or_404(approvals.visible_to(signed_in(request)), pk=approval))


def _is_owed_a_link(user: User, approval: Approval) -> bool:
    return approval.link_owed_to == user and not owed_link_is_outdated(approval)


def _settle_link(approval: Approval) -> bool:
    """True once only, however many ask at the same moment."""
    return bool(Approval.objects.filter(pk=approval.pk, link_owed_to__isnull=False).update(link_owed_to=None))


def _mailed_link(request: HttpRequest, approval: Approval) -> bool:
    invited = User.objects.get(username=approval.about)
    if not links.can_mail(invited):
        return False
    if not links.mail_link(invited, links.make_link(request, invited, by=approval.asked_by, approved=True)):
        messages.error(request, _("The mail could not be sent."))
        return False
    _settle_link(approval)
    messages.success(request, _("A link to set the password was mailed to %(address)s.") % {"address": invited.email})
    return True


def _show_link(request: HttpRequest, approval: Approval) -> HttpResponse:
    user = signed_in(request)
    if not (_is_owed_a_link(user, approval) and _settle_link(approval)):
        return _refused(request, approval, approvals.CannotDecide(_("This request has no link for you.")))
    invited = User.objects.get(username=approval.about)
    link = links.make_link(request, invited, by=user, approved=True)
    context = {"invited": invited, "link": link, "days": links.days_valid(), "then": approval.get_absolute_url()}
    return render(request, "access/link.html", context)


def _refused(request: HttpRequest, approval: Approval, refusal: approvals.CannotDecide) -> HttpResponse:
    context = {"shown": Shown.to(signed_in(request), approval), "refusal": str(refusal)}
    return render(request, "access/approval.html", context, status=409)


def _back(request: HttpRequest, approval: Approval) -> HttpResponse:
    """To the control room, for whoever answered from there."""
    came_from = request.POST.get("next", "")
    if came_from.startswith("/") and url_has_allowed_host_and_scheme(came_from, allowed_hosts=None):
        return redirect(came_from)
    return redirect(approval)
