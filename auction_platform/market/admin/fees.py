"""The price list in the console."""

from typing import Any

from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect

from ..models import Fees
from .base import KeptAdmin


@admin.register(Fees)
class FeesAdmin(KeptAdmin):
    """Each trade keeps the rates of its day, so a change here reaches only later trades."""

    pages = ("changelist", "change", "history")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return redirect("admin:market_fees_change", Fees.current().pk)
