"""The record of changes to members, users and their access. It can only be read."""

from typing import Any

from django.contrib import admin
from django.contrib.admin.models import LogEntry
from django.http import HttpRequest
from django.utils.translation import gettext_lazy as _

from ...market.admin.base import KeptAdmin
from ...market.templatetags.figures import moment
from ..record import describe


@admin.register(LogEntry)
class RecordAdmin(KeptAdmin):
    pages = ("changelist",)
    list_display = ("when", "who", "about", "what")
    list_display_links = None
    list_select_related = ("user",)
    search_fields = ("object_repr", "user__username", "change_message")
    ordering = ("-pk",)

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """These two make it the history of one row."""
        return lookup in ("content_type", "object_id")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        return super().changelist_view(request, {"title": _("Record of changes")})

    @admin.display(description=_("When"))
    def when(self, entry: LogEntry) -> str:
        return moment(entry.action_time)

    @admin.display(description=_("By"))
    def who(self, entry: LogEntry) -> str:
        return str(entry.user)

    @admin.display(description=_("About"))
    def about(self, entry: LogEntry) -> str:
        return entry.object_repr

    @admin.display(description=_("What"))
    def what(self, entry: LogEntry) -> str:
        return describe(entry)
