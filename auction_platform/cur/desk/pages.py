"""The bidder's guide, and the template for a bid file."""

from uuid import UUID

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ...access.authentication import signed_in
from ...auctions.kinds import find
from ...auctions.views import view_for
from ...market.models import Side
from ..models import CurAuction
from .files.template import template_workbook


@require_safe
def guide(request: HttpRequest) -> HttpResponse:
    return render(request, "cur/desk/guide.html")


@require_safe
@login_required
def bid_template(request: HttpRequest, id: UUID) -> HttpResponse:
    user = signed_in(request)
    auction = find(CurAuction, user, id)
    if not user.is_trader:
        raise PermissionDenied
    lots = view_for(auction, user)["lots"]
    sold = [lot for lot in lots if lot["side"] == Side.SELL]
    return HttpResponse(
        template_workbook(lot["contract"] for lot in sold or lots),
        content_type="application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
        headers={"Content-Disposition": 'attachment; filename="bid-template.xlsx"'},
    )
