"""What the console's lists and forms share."""

from typing import Any, ClassVar

from django.contrib import admin
from django.contrib.contenttypes.models import ContentType
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import URLPattern, reverse
from django.utils.text import capfirst


class RecordedAdmin(admin.ModelAdmin):
    """A row's history is its part of the record of changes, and no page of its own."""

    def history_view(self, request: HttpRequest, object_id: str, extra_context: Any = None) -> HttpResponse:
        about = {"content_type": ContentType.objects.get_for_model(self.model).pk, "object_id": object_id}
        return redirect(reverse("admin:admin_logentry_changelist", query=about))


class KeptAdmin(RecordedAdmin):
    """For rows that records refer to, and that are therefore never deleted."""

    pages: ClassVar[tuple[str, ...]] = ("changelist", "add", "change", "history")
    actions = None
    show_facets = admin.ShowFacets.NEVER

    def get_urls(self) -> list[URLPattern]:
        return [route for route in super().get_urls() if (route.name or "").rpartition("_")[2] in self.pages]

    def lookup_allowed(self, lookup: str, value: str, request: HttpRequest | None = None) -> bool:
        """Admin would filter by any column, and so spell out a password's hash or a secret, a letter at a time."""
        return lookup.partition("__")[0] in self.list_filter

    def has_add_permission(self, request: HttpRequest) -> bool:
        return "add" in self.pages and super().has_add_permission(request)

    def has_change_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return "change" in self.pages and super().has_change_permission(request, obj)

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return False

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        return super().changelist_view(
            request, {"title": capfirst(self.opts.verbose_name_plural), **(extra_context or {})}
        )
