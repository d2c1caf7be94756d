"""The pages on which an auction is followed. Each shows one role's view and nothing besides."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.http import require_safe

from ...auctions.kinds import Viewer, find
from ...auctions.models import LIVE, Decision, Status
from ...auctions.views import view_for
from ...market.models import Role, trading_calendar
from ...rules.cur.bands import all_bands
from ...rules.cur.deadlines import Deadline
from ...rules.cur.phases import BEFORE_PROCESSING
from ..models import PHASE_LABELS, CurAuction
from ..views.public import band_view


def auction_page(request: HttpRequest, auction: CurAuction) -> HttpResponse:
    viewer = Viewer.of(request.user)
    if viewer.role == Role.OPERATOR:
        return redirect("admin:cur_curauction_control", auction.pk)
    if viewer.oversees:
        return control_room(request, auction)
    view = view_for(auction, request.user)
    if (view.get("application") or {}).get("state") != Decision.ACCEPTED:
        return redirect("notice", auction.pk)
    return render(request, "cur/room.html", {"view": view, "phases": PHASE_LABELS})


@require_safe
def notice(request: HttpRequest, id: UUID) -> HttpResponse:
    auction = find(CurAuction, request.user, id)
    calendar, starts_at = trading_calendar(), None if auction.practice else auction.starts_at
    context = {
        "view": view_for(auction, request.user),
        "model": auction.get_model_display(),
        "timetable": [(label, auction.phase_seconds[phase]) for phase, label in PHASE_LABELS.items()],
        "bands": [band_view(band)["label"] for band in all_bands(auction.band_bounds)],
        "deadlines": starts_at and {deadline.value: deadline.falls_at(starts_at, calendar) for deadline in Deadline},
    }
    return render(request, "cur/notice.html", context)


def control_room(request: HttpRequest, auction: CurAuction, template: str = "cur/control.html") -> HttpResponse:
    view = view_for(auction, request.user)
    open_to_change = auction.status in (Status.ANNOUNCED, *LIVE)
    context = {
        "view": view,
        "phases": PHASE_LABELS,
        "model": auction.get_model_display(),
        "open_to_change": open_to_change,
        "before_processing": open_to_change and auction.phase in BEFORE_PROCESSING,
        "price_missing": any(lot["status"] == "open" and lot["next_closing_price"] is None for lot in view["lots"]),
        "has_rejected_bid": any(seller["rejected"] for lot in view["lots"] for seller in lot["sellers"]),
        "has_open_lot": any(lot["status"] == "open" for lot in view["lots"]),
    }
    for lot in view["lots"]:
        lot["bidding"] = [seller for seller in lot["sellers"] if seller["opening_quantity"]]
        lot["with_bid"] = sum(seller["has_bid"] for seller in lot["bidding"])
    return render(request, template, context)


@require_safe
@login_required
def control_panel(request: HttpRequest, id: UUID) -> HttpResponse:
    """The control room's body, which the page fetches whenever its view changes."""
    auction = find(CurAuction, request.user, id)
    if not Viewer.of(request.user).oversees:
        raise PermissionDenied
    return control_room(request, auction, "cur/control/panel.html")
