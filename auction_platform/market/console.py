"""Django admin as the operator's console."""

from typing import Any

from django.conf import settings
from django.contrib import admin
from django.contrib.admin.apps import AdminConfig
from django.core.exceptions import PermissionDenied
from django.http import HttpRequest, HttpResponse
from django.utils.translation import gettext_lazy as _


class Console(admin.AdminSite):
    site_header = site_title = _("Operator's console")
    index_title = _("Overview")
    enable_nav_sidebar = False

    def login(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        """There is one way to sign in, and it is not here."""
        from django.contrib.auth.views import redirect_to_login  # needs the models, which load after this module

        if request.user.is_authenticated and not self.has_permission(request):
            raise PermissionDenied
        return redirect_to_login(request.GET.get("next", "/admin/"), settings.LOGIN_URL)


class ConsoleConfig(AdminConfig):
    default_site = "auction_platform.market.console.Console"
