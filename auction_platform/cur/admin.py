"""CUR auctions in the console. Django admin lists them; every change goes through an action."""

from uuid import UUID

from django.contrib import admin, messages
from django.db import transaction
from django.db.models import QuerySet
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import URLPattern, path, reverse
from django.utils.html import format_html
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _
from django.views.decorators.http import require_safe

from ..access.authentication import signed_in
from ..auctions.action_page import use_once
from ..auctions.kinds import find
from ..auctions.models import Status, visible_to
from ..auctions.refusals import Invalid, Refused
from ..market.models import Member
from ..market.templatetags.figures import moment
from .actions.drafts import create_draft, draft_terms, revise_draft, terms_to_copy
from .models import CurAuction
from .pages.following import control_room
from .pages.set_up import SetUp, Terms


@admin.register(CurAuction)
class CurAuctionAdmin(admin.ModelAdmin):
    list_display = ("linked_name", "status", "model", "contracts", "start", "purpose")
    list_display_links = None
    list_filter = ("status", "practice")
    search_fields = ("name",)
    ordering = ("-created_at",)
    actions = None

    def get_queryset(self, request: HttpRequest) -> QuerySet[CurAuction]:
        return CurAuction.objects.filter(visible_to(request.user)).order_by(*self.ordering).prefetch_related("lots")

    def has_change_permission(self, request: HttpRequest, obj: CurAuction | None = None) -> bool:
        return False

    def has_delete_permission(self, request: HttpRequest, obj: CurAuction | None = None) -> bool:
        return False

    @admin.display(description=_("name"), ordering="name")
    def linked_name(self, auction: CurAuction) -> str:
        return format_html(
            '<a href="{}">{}</a>', reverse("admin:cur_curauction_control", args=[auction.pk]), auction.name
        )

    @admin.display(description=_("lots"))
    def contracts(self, auction: CurAuction) -> str:
        return ", ".join(lot.contract for lot in auction.lots.all())

    @admin.display(description=_("starts"), ordering="starts_at")
    def start(self, auction: CurAuction) -> str:
        return moment(auction.starts_at)

    @admin.display(description=_("purpose"), ordering="practice")
    def purpose(self, auction: CurAuction) -> str:
        return gettext("Practice") if auction.practice else gettext("Real")

    def get_urls(self) -> list[URLPattern]:
        """Admin's own forms for changing and deleting are left out."""
        guarded = self.admin_site.admin_view
        return [
            path("", guarded(self.changelist_view), name="cur_curauction_changelist"),
            path("add/", guarded(new_draft), name="cur_curauction_add"),
            path("<uuid:id>/", guarded(require_safe(control)), name="cur_curauction_control"),
            path("<uuid:id>/change/", guarded(edit_draft), name="cur_curauction_change"),
            path("<uuid:id>/copy/", guarded(new_draft), name="cur_curauction_copy"),
        ]


def control(request: HttpRequest, id: UUID) -> HttpResponse:
    return control_room(request, find(CurAuction, request.user, id))


def new_draft(request: HttpRequest, id: UUID | None = None) -> HttpResponse:
    return _set_up(request, terms_to_copy(find(CurAuction, request.user, id)) if id else {}, None)


def edit_draft(request: HttpRequest, id: UUID) -> HttpResponse:
    auction = find(CurAuction, request.user, id)
    if auction.status != Status.DRAFT:
        messages.error(request, gettext("Only a draft's terms can be changed. Nothing was changed."))
        return redirect("admin:cur_curauction_control", auction.pk)
    return _set_up(
        request,
        {
            **draft_terms(auction),
            "starts_at": auction.starts_at,
            "publish_at": auction.publish_at,
            "revision": auction.revision,
        },
        auction,
    )


def _set_up(request: HttpRequest, terms: Terms, auction: CurAuction | None) -> HttpResponse:
    set_up = SetUp(request.POST if request.method == "POST" else None, terms)
    set_up.form.fields["practice"].disabled = auction is not None
    if request.method == "POST" and (entered := set_up.read()):
        data = set_up.form.cleaned_data
        try:
            with transaction.atomic():
                if auction:
                    revise_draft(auction, entered, signed_in(request), data["revision"])
                saved = auction or create_draft(entered, signed_in(request))
                use_once(data["token"], saved)
        except Invalid as invalid:
            set_up.show(invalid)
        except Refused as refusal:
            set_up.form.add_error(None, refusal.message)
        else:
            messages.success(request, gettext("The draft is saved."))
            return redirect("admin:cur_curauction_control", saved.pk)
    members = Member.objects.exclude(origin=Member.Origin.ROBOT)
    context = {"form": set_up.form, "lots": set_up.lots, "auction": auction, "members": members}
    return render(request, "cur/set_up.html", context, status=400 if request.method == "POST" else 200)
