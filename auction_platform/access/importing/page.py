"""The console's page for a spreadsheet of members: its template, its preview, and storing it."""

from base64 import b64decode, b64encode
from typing import Any

from django.db import IntegrityError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.translation import gettext as _
from django.views import View

from ...market.spreadsheets.grid import Fault, Unreadable
from .. import links
from ..admin.first_steps import first_steps
from ..stakes import auctions_at_stake
from .columns import template_workbook
from .plan import plan_import
from .storing import store

MAX_KILOBYTES = 500  # the preview sends the file back in its form, a third larger
FAULTS_SHOWN = 100
XLSX = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"


class ImportMembers(View):
    def get(self, request: HttpRequest) -> HttpResponse:
        if "template" in request.GET:
            headers = {"Content-Disposition": 'attachment; filename="members.xlsx"'}
            return HttpResponse(template_workbook(), XLSX, headers=headers)
        return self._show()

    def post(self, request: HttpRequest) -> HttpResponse:
        try:
            content = _sent_file(request)
            plan = plan_import(content)
        except Unreadable as refusal:
            return self._show(400, faults=refusal.faults[:FAULTS_SHOWN], more=len(refusal.faults[FAULTS_SHOWN:]))
        seen = request.POST.get("seen")
        if seen != plan.digest or not plan.additions:
            at_stake = bool(auctions_at_stake(None))
            return self._show(plan=plan, content=b64encode(content).decode(), outdated=bool(seen), at_stake=at_stake)
        try:
            outcome = store(request, plan)
        except IntegrityError:
            return self._show(409, faults=[Fault(_("Someone has just added some of these. Send the file again."))])
        context = {"plan": plan, "outcome": outcome, "days": links.days_valid(), "steps": first_steps()}
        return render(request, "admin/importing/done.html", context)

    def _show(self, status: int = 200, **context: Any) -> HttpResponse:
        return render(self.request, "admin/importing/preview.html", context, status=status)


def _sent_file(request: HttpRequest) -> bytes:
    if upload := request.FILES.get("file"):
        content: bytes = upload.read()
    else:
        try:
            content = b64decode(request.POST.get("content", ""))
        except ValueError:
            content = b""
    if not content:
        raise Unreadable(Fault(_("Choose a file that is not empty.")))
    if len(content) > MAX_KILOBYTES * 1024:
        raise Unreadable(Fault(_("The file is larger than %(most)s kB.") % {"most": MAX_KILOBYTES}))
    return content
