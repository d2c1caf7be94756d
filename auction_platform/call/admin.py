"""Call auctions in the console. Django admin lists them; every change goes through an action."""

from collections.abc import Callable
from uuid import UUID

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from ..access.authentication import signed_in
from ..auctions.action_page import use_once
from ..auctions.forms import price_to_type
from ..auctions.kinds import find
from ..auctions.models import visible_to
from ..market.admin.base import KeptAdmin
from ..market.templatetags.figures import moment
from .actions.drafts import PRICES, create_draft, revise_draft, terms_of
from .models import CallAuction
from .pages.following import show
from .pages.forms import DraftForm, explaining


@admin.register(CallAuction)
class CallAuctionAdmin(KeptAdmin):
    list_display = ("title", "status", "occasion", "product", "start", "practice")
    list_display_links = None
    list_filter = ("status", "occasion", "practice")
    search_fields = ("name",)

    def get_queryset(self, request: HttpRequest) -> QuerySet[CallAuction]:
        return CallAuction.objects.filter(visible_to(request.user)).order_by("-created_at")

    def get_urls(self) -> list[URLPattern]:
        """Admin's own forms for changing and deleting are left out."""
        pages: dict[str, tuple[str, Callable[..., HttpResponse]]] = {
            "changelist": ("", self.changelist_view),
            "add": ("add/", set_up),
            "control": ("<uuid:id>/", control),
            "change": ("<uuid:id>/change/", set_up),
        }
        return [
            path(route, self.admin_site.admin_view(page), name=f"call_callauction_{name}")
            for name, (route, page) in pages.items()
        ]

    @admin.display(description=_("name"), ordering="name")
    def title(self, auction: CallAuction) -> str:
        address = reverse("admin:call_callauction_control", args=[auction.pk])
        return format_html('<a href="{}">{}</a>', address, auction.name)

    @admin.display(description=_("Product"))
    def product(self, auction: CallAuction) -> str:
        return " + ".join(auction.contracts)

    @admin.display(description=_("starts"), ordering="starts_at")
    def start(self, auction: CallAuction) -> str:
        return moment(auction.starts_at)


@require_safe
def control(request: HttpRequest, id: UUID) -> HttpResponse:
    return show(request, find(CallAuction, request.user, id), "call/control.html")


def set_up(request: HttpRequest, id: UUID | None = None) -> HttpResponse:
    auction, terms = find(CallAuction, request.user, id) if id else None, {}
    if auction:
        terms = {**terms_of(auction), "starts_at": auction.starts_at, "revision": auction.revision}
        terms |= {field: price_to_type(terms[field] or "") for field in PRICES}
    form = DraftForm(request.POST if request.method == "POST" else None, initial=terms)
    form.fields["practice"].disabled = auction is not None
    if form.is_valid():
        entered = form.cleaned_data
        with explaining(form), transaction.atomic():
            if auction:
                revise_draft(auction, entered, signed_in(request), entered["revision"])
            saved = auction or create_draft(entered, signed_in(request))
            use_once(entered["token"], saved)
            messages.success(request, _("The draft is saved."))
            return redirect(saved)
    return render(request, "call/set_up.html", {"form": form, "auction": auction}, status=400 if form.errors else 200)
