"""The front page, and the way into each auction."""

from collections.abc import Iterable
from uuid import UUID

from django.contrib.auth.views import redirect_to_login
from django.core.paginator import Paginator
from django.db.models import F
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from .kinds import View, find_any, kind_of, specific
from .models import ENDED, LIVE, Auction, Status, visible_to
from .views import stop_reason

PAST_ON_A_PAGE = 20


@require_safe
def front_page(request: HttpRequest) -> HttpResponse:
    auctions = Auction.objects.filter(visible_to(request.user))
    coming = auctions.filter(status__in=(Status.DRAFT, Status.ANNOUNCED)).order_by(F("starts_at").asc(nulls_first=True))
    past = Paginator(auctions.filter(status__in=ENDED).order_by("-ended_at"), PAST_ON_A_PAGE).get_page(
        request.GET.get("page")
    )
    context = {
        "running": _rows(auctions.filter(status__in=LIVE).order_by("starts_at")),
        "coming": _rows(coming),
        "past": _rows(past),
        "pages": past,
    }
    return render(request, "auctions/front.html", context)


def _rows(auctions: Iterable[Auction]) -> list[View]:
    return [
        {"auction": one, "stop_reason": stop_reason(one), **kind_of(one).summary(specific(one))} for one in auctions
    ]


@require_safe
def auction_page(request: HttpRequest, id: UUID) -> HttpResponse:
    try:
        auction = find_any(request.user, id)
    except Http404:
        if request.user.is_authenticated:
            raise
        return redirect_to_login(request.get_full_path())
    return kind_of(auction).page(request, auction)
