"""Django admin as the operator's console."""

from typing import Any

from django.apps import apps
from django.conf import settings
from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.core.exceptions import PermissionDenied
from django.http import Http404, HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.urls import path, reverse
from django.utils.translation import gettext_lazy as _

LEFT_OUT = {"password_change", "password_change_done", "autocomplete", "view_on_site"}


class Console(admin.AdminSite):
    site_header = site_title = _("Operator's console")
    index_title = _("Overview")
    enable_nav_sidebar = False
    final_catch_all_view = False
    empty_value_display = "–"

    def __init__(self, name: str = "admin") -> None:
        super().__init__(name)
        self.disable_action("delete_selected")

    def get_urls(self) -> list[Any]:
        from ..market.admin.settings import Settings  # these need the models, which load after this module
        from .importing.page import ImportMembers

        return [
            path("settings/", self.admin_view(Settings.as_view()), name="settings"),
            path("import/", self.admin_view(ImportMembers.as_view()), name="import"),
            *(route for route in super().get_urls() if getattr(route, "name", None) not in LEFT_OUT),
        ]

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """There is one way to sign in, and it is not here."""
        from django.contrib.auth.views import redirect_to_login  # needs the models, which load after this module

        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next", reverse("admin:index")), settings.LOGIN_URL)

    def logout(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        """Nor is the way out. The route stays because admin looks up its name."""
        raise Http404

    def app_index(self, request: HttpRequest, app_label: str, extra_context: dict[str, Any] | None = None) -> Any:
        return redirect("admin:index")

    def index(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> Any:
        from .admin.overview import overview

        return super().index(request, overview())


class ConsoleConfig(AdminConfig):
    default_site = "auction_platform.access.console.Console"

    def ready(self) -> None:
        super().ready()
        # Roles take the place of groups, and django-otp's pages would show the secrets.
        for label in ("auth.Group", "otp_static.StaticDevice", "otp_totp.TOTPDevice"):
            admin.site.unregister(apps.get_model(label))
