"""The pages on which a call auction is followed. Each shows one role's view and nothing besides."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.views.decorators.http import require_safe

from ...auctions.kinds import Viewer, find
from ...auctions.views import view_for
from ...market.models import Role
from ..models import CallAuction, Phase


def auction_page(request: HttpRequest, auction: CallAuction) -> HttpResponse:
    viewer = Viewer.of(request.user)
    if viewer.role == Role.OPERATOR:
        return redirect("admin:call_callauction_control", auction.pk)
    page = "control" if viewer.oversees else "room" if viewer.member_id else "notice"
    return show(request, auction, f"call/{page}.html")


def show(request: HttpRequest, auction: CallAuction, template: str) -> HttpResponse:
    context = {
        "view": view_for(auction, request.user),
        "phases": dict(Phase.choices),
        "may_postpone": auction.starts_at is not None and auction.starts_at <= timezone.now(),
        "book_label": auction.get_book_display(),
        "method_label": auction.get_method_display(),
    }
    return render(request, template, context)


@require_safe
@login_required
def control_panel(request: HttpRequest, id: UUID) -> HttpResponse:
    auction = find(CallAuction, request.user, id)
    if not Viewer.of(request.user).oversees:
        raise PermissionDenied
    return show(request, auction, "call/panel.html")
