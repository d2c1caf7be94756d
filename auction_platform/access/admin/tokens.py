"""Everyone's API tokens in the console: listed and revoked, never shown or made."""

from django.contrib import admin
from django.shortcuts import get_object_or_404
from django.urls import URLPattern, path, reverse, reverse_lazy
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...market.admin.base import KeptAdmin
from ...market.models import ApiToken
from ...market.templatetags.figures import moment
from ..account import RevokeToken


class RevokeAnyToken(RevokeToken):
    extra_context = {"in_console": True}
    way_back = reverse_lazy("admin:market_apitoken_changelist")

    def token(self) -> ApiToken:
        return get_object_or_404(ApiToken, pk=self.kwargs["id"])


@admin.register(ApiToken)
class ApiTokenAdmin(KeptAdmin):
    pages = ("changelist",)
    list_display = ("name", "user", "created", "expires", "revoked")
    list_display_links = None
    list_select_related = ("user",)
    search_fields = ("name", "user__username", "user__member__code")
    ordering = ("-created_at",)

    @admin.display(description=_("created"), ordering="created_at")
    def created(self, token: ApiToken) -> str:
        return moment(token.created_at)

    @admin.display(description=_("expires"), ordering="expires_at")
    def expires(self, token: ApiToken) -> str:
        return moment(token.expires_at)

    @admin.display(description=_("revoked"), ordering="revoked_at")
    def revoked(self, token: ApiToken) -> str:
        if token.revoked_at:
            return moment(token.revoked_at)
        page = reverse("admin:market_apitoken_revoke", args=[token.pk])
        return format_html('<a href="{}">{}</a>', page, gettext("Revoke"))

    def get_urls(self) -> list[URLPattern]:
        revoke = self.admin_site.admin_view(RevokeAnyToken.as_view())
        return [path("<int:id>/revoke/", revoke, name="market_apitoken_revoke"), *super().get_urls()]
