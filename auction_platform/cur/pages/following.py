"""The pages on which an auction is followed. Each shows one role's view and nothing besides."""

from typing import Any, cast
from uuid import UUID, uuid5

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.http import require_safe

from ...access.authentication import signed_in
from ...auctions.kinds import Viewer, find
from ...auctions.messaging import unanswered
from ...auctions.models import Decision, Message, Status
from ...auctions.views import view_for
from ...live.monitoring.health import Health
from ...market.models import Role, User, trading_calendar
from ...market.wording import translated
from ...rules.cur.bands import all_bands
from ...rules.cur.deadlines import Deadline
from ...rules.cur.phases import Phase
from ..actions.notices import HEADLINES
from ..models import PHASE_LABELS, Complaint, CurAuction, LotStatus
from ..views.public import band_view
from ..views.shapes import CurOverseerView
from .grid import ROWS_SHOWN, grid_of
from .offered import Desk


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
        "later_notices": [
            {**issued, "headline": translated(HEADLINES[issued["action"]], issued["params"])}
            for issued in reversed(auction.later_notices)
        ],
        "bands": [band_view(band)["label"] for band in all_bands(auction.band_bounds)],
        "deadlines": starts_at and {deadline.value: deadline.falls_at(starts_at, calendar) for deadline in Deadline},
    }
    return render(request, "cur/notice.html", context)


def control_room(request: HttpRequest, auction: CurAuction, template: str = "cur/control.html") -> HttpResponse:
    view = cast(CurOverseerView, view_for(auction, request.user))
    every_seller = request.GET.get("sellers") == "all"
    waiting_first = sorted(view["participants"], key=lambda participant: participant["state"] != Decision.PENDING)
    undecided = [complaint for complaint in view["complaints"] if complaint["state"] == Complaint.State.OPEN]
    open_complaints = [] if auction.has_ended else undecided
    context = {
        "view": view,
        "phases": PHASE_LABELS,
        "model": auction.get_model_display(),
        "offered": Desk(view, signed_in(request)).offered(),
        "advice": _advice(view),
        "is_healthy": _is_healthy(view["health"]),
        "unanswered": _unanswered(auction),
        "open_complaints": open_complaints,
        "decided_complaints": [complaint for complaint in view["complaints"] if complaint not in open_complaints],
        "every_seller": every_seller,
        "grid": grid_of(view, every_row=every_seller) if auction.round and not auction.has_ended else None,
        "participants": waiting_first if every_seller or not auction.round else waiting_first[:ROWS_SHOWN],
        "takes_backup_bids": _takes_backup_bids(auction, signed_in(request)),
    }
    return render(request, template, context)


def _takes_backup_bids(auction: CurAuction, user: User) -> bool:
    is_open = auction.status == Status.RUNNING and auction.phase == Phase.SUBMISSION
    return auction.backup_bids and is_open and user.is_operator


def _is_healthy(health: Health) -> bool:
    """Without a broker or a worker, bids are still taken."""
    has_a_fault = health["clock_offset_ms"] or health["hung_processes"] or health["faults"] or health["proxy"] is False
    return health["web_processes"] > 0 and not has_a_fault


def _advice(view: CurOverseerView) -> dict[str, Any]:
    """The form that enters the regulator's prices. Its token stays the same, so that a push does not redraw it."""
    open_lots = [lot for lot in view["lots"] if lot["status"] == LotStatus.OPEN]
    lots = [lot for lot in open_lots if lot["advised_price"] not in (None, lot["next_closing_price"])]
    seen = " ".join(str(lot["advised_price"]) for lot in lots)
    planned = [lot["closing_prices"] for lot in view["lots"]]
    token = uuid5(UUID(view["id"]), f"{view['round_to_price']} {seen} {planned}")
    return {"address": reverse("enter-advised-prices", args=[view["id"]]), "lots": lots, "seen": seen, "token": token}


def _unanswered(auction: CurAuction) -> list[tuple[Message, UUID]]:
    """Each with the token of the form that puts it aside."""
    if auction.has_ended:
        return []
    return [(message, uuid5(auction.pk, f"message {message.pk}")) for message in unanswered(auction)]


@require_safe
@login_required
def control_panel(request: HttpRequest, id: UUID) -> HttpResponse:
    """The control room's body, which the page fetches whenever its view changes."""
    auction = find(CurAuction, request.user, id)
    if not Viewer.of(request.user).oversees:
        raise PermissionDenied
    return control_room(request, auction, "cur/control/panel.html")
