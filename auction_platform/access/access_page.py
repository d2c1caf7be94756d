"""The Access page. A member sees who can act for it, and an operator or a regulator the record of changes."""

import json

from django.contrib.auth.decorators import login_required
from django.core.exceptions import PermissionDenied
from django.core.paginator import Paginator
from django.db.models import Exists, OuterRef
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.http import require_safe
from django_otp.plugins.otp_totp.models import TOTPDevice

from ..market.models import ApiToken, Member
from .authentication import signed_in
from .chain import signed_record
from .models import RecordEntry, SignIn
from .news import HEADLINES
from .sessions import open_sessions

LATEST_SHOWN = 50
ENTRIES_ON_A_PAGE = 50


@require_safe
@login_required
def access_page(request: HttpRequest) -> HttpResponse:
    if member := signed_in(request).member:
        return _members_page(request, member)
    entries = Paginator(RecordEntry.objects.order_by("-sequence"), ENTRIES_ON_A_PAGE)
    return render(request, "access/record.html", {"entries": entries.get_page(request.GET.get("page"))})


def _members_page(request: HttpRequest, member: Member) -> HttpResponse:
    users = member.users.annotate(enrolled=Exists(TOTPDevice.objects.filter(user=OuterRef("pk"))))
    changes = RecordEntry.objects.filter(member=member.code, action__in=[event.key for event in HEADLINES])
    context = {
        "users": users,
        "tokens": ApiToken.objects.usable().filter(user__member=member).select_related("user").order_by("-created_at"),
        "sessions": open_sessions(users),
        "sign_ins": SignIn.objects.filter(user__member=member).select_related("user").order_by("-pk")[:LATEST_SHOWN],
        "entries": changes.order_by("-sequence")[:LATEST_SHOWN],
    }
    return render(request, "access/member.html", context)


@require_safe
@login_required
def download_record(request: HttpRequest) -> HttpResponse:
    if signed_in(request).is_trader:
        raise PermissionDenied
    headers = {"Content-Disposition": 'attachment; filename="record-of-changes.json"'}
    return HttpResponse(json.dumps(signed_record(), indent=1), "application/json", headers=headers)
