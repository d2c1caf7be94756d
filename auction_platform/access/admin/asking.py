"""A console form of which a part may have to wait for a second person."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ...market.admin.base import KeptAdmin
from ..models import Approval

WAITING = "auction_platform.waiting"  # the key in the request's META


class AskingAdmin(KeptAdmin):
    def lead_to(self, request: HttpRequest, approval: Approval) -> None:
        request.META[WAITING] = approval

    def response_change(self, request: HttpRequest, obj: Any) -> HttpResponse:
        if WAITING in request.META:
            return redirect(request.META[WAITING])
        return super().response_change(request, obj)
