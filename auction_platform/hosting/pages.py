"""The control room's piece on the site's fitness. templates/hosting/fitness.html fetches it."""

from http import HTTPStatus
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.urls import path
from django.views.decorators.http import require_safe

from ..auctions.kinds import find
from ..auctions.models import Auction, Status
from .latest import latest_report


@require_safe
@login_required
def fitness_panel(request: HttpRequest, id: UUID) -> HttpResponse:
    """For operators alone, since it names the site's weak points."""
    if not getattr(request.user, "is_operator", False):
        raise PermissionDenied
    if find(Auction, request.user, id).status not in (Status.DRAFT, Status.ANNOUNCED):
        return HttpResponse(status=HTTPStatus.NO_CONTENT)
    report = latest_report.get()
    if report is None:
        return HttpResponse(status=HTTPStatus.ACCEPTED)
    return render(request, "hosting/report.html", {"report": report})


urlpatterns = [path("auctions/<uuid:id>/fitness/", fitness_panel, name="fitness-panel")]
