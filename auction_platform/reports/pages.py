"""The regulator's page, and the public results."""

import json

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe

from ..auctions.kinds import Viewer
from ..auctions.models import Auction, visible_to
from ..journal.models import Entry
from .api import attachment, table_file
from .evidence.issuing import public_statements
from .results import history_chart, public_results
from .shared_tables import DOWNLOADED
from .table_files import json_lines

AUCTIONS_ON_A_PAGE = 20
DOWNLOADS_SHOWN = 200


@require_safe
@login_required
def reports_page(request: HttpRequest) -> HttpResponse:
    if not Viewer.of(request.user).oversees:
        raise PermissionDenied
    auctions = Auction.objects.filter(visible_to(request.user)).order_by("-created_at", "pk")
    page = Paginator(auctions, AUCTIONS_ON_A_PAGE).get_page(request.GET.get("page"))
    listed = {auction.pk: auction for auction in page}
    entries = Entry.objects.filter(auction_id__in=listed, action=DOWNLOADED).order_by("-at", "-pk")
    downloads = [
        {**json.loads(entry.content), "at": entry.at, "actor": entry.actor, "auction": listed[entry.auction_id]}
        for entry in entries[:DOWNLOADS_SHOWN]
    ]
    return render(request, "reports/reports.html", {"auctions": page, "downloads": downloads})


@require_safe
def results_page(request: HttpRequest) -> HttpResponse:
    results = public_results()
    return render(request, "reports/results.html", {"results": list(results), "chart": history_chart(results)})


@require_safe
def results_csv(request: HttpRequest) -> HttpResponse:
    return attachment(table_file(public_results(), "results.csv"), "results.csv")


@require_safe
def results_xlsx(request: HttpRequest) -> HttpResponse:
    return attachment(table_file(public_results(), "results.xlsx"), "results.xlsx")


@require_safe
def results_json(request: HttpRequest) -> HttpResponse:
    results = public_results()
    statements = public_statements(results)
    table = json.loads(b"".join(json_lines(results)))
    for row in table["rows"]:
        row["statement"] = statements[row["auction"]]
    return JsonResponse(table)
