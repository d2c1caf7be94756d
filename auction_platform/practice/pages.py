"""The buttons that set up, start, resume and erase a practice auction."""

from contextlib import suppress
from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import BadRequest, PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from ..access.authentication import signed_in
from ..auctions import lifecycle
from ..auctions.kinds import specific
from ..auctions.models import Auction
from ..auctions.refusals import Refused
from ..rules.cur.terms import Model
from . import auctions
from .calls import set_up_practice_call
from .models import Practice


def _own(request: HttpRequest, auction_id: UUID) -> Auction:
    return get_object_or_404(Practice, auction=auction_id, owner=request.user).auction


@require_POST
@login_required
def set_up(request: HttpRequest) -> HttpResponse:
    if not signed_in(request).acts_for_member:
        raise PermissionDenied
    if request.POST.get("model") == "call":
        return redirect(set_up_practice_call(signed_in(request)))
    if request.POST.get("model") not in tuple(Model):
        raise BadRequest
    return redirect(auctions.set_up_practice(signed_in(request), Model(request.POST["model"])))


@require_POST
@login_required
def start(request: HttpRequest, id: UUID) -> HttpResponse:
    auction = _own(request, id)
    with suppress(Refused):  # pressed twice: the room shows that it runs
        auctions.start(auction, signed_in(request))
    return redirect(auction)


@require_POST
@login_required
def resume(request: HttpRequest, id: UUID) -> HttpResponse:
    """No operator sees a private practice auction, so after an outage its owner resumes it."""
    auction = specific(_own(request, id))
    with suppress(Refused):
        lifecycle.resume(auction, signed_in(request), "")
    return redirect(auction)


@require_POST
@login_required
def erase(request: HttpRequest, id: UUID) -> HttpResponse:
    auctions.erase(_own(request, id))
    return redirect("front-page")
