"""Market prices in the console."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from ...rules.contracts import parse_contract
from ...rules.reasons import BadValue
from ..fields import MomentField, PriceField
from ..models import MarketPrice
from ..prices import price_faults
from ..templatetags.figures import moment
from ..wording import cited, words
from .base import KeptAdmin


class MarketPriceForm(forms.ModelForm):
    price = PriceField(
        label=capfirst(_("price")), required=False, help_text=MarketPrice._meta.get_field("price").help_text
    )
    at = MomentField(label=_("Holds from"), required=False, help_text=_("Central European time. Empty means now."))

    def clean_contract(self) -> str:
        try:
            return parse_contract(self.cleaned_data["contract"]).code
        except BadValue as error:
            raise forms.ValidationError(words(error)) from None

    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if not self.errors:
            data["at"] = data["at"] or timezone.now()
            for fault in price_faults(data["contract"], {data["kind"]: data["price"]}, data["at"]):
                self.add_error("at", cited(fault))
        return super().clean()


@admin.register(MarketPrice)
class MarketPriceAdmin(KeptAdmin):
    pages = ("changelist", "add", "change", "history")
    form = MarketPriceForm
    fields = ("contract", "kind", "price", "at")
    list_display = ("contract", "kind", "price", "holds_from", "entered_by")
    list_display_links = None
    list_filter = ("kind",)
    search_fields = ("contract",)
    ordering = ("-at", "-pk")

    @admin.display(description=_("holds from"), ordering="at")
    def holds_from(self, price: MarketPrice) -> str:
        return moment(price.at)

    def has_change_permission(self, request: HttpRequest, obj: MarketPrice | None = None) -> bool:
        return False

    def change_view(
        self, request: HttpRequest, object_id: str, form_url: str = "", extra_context: Any = None
    ) -> HttpResponse:
        """The list shows all that a price has."""
        if request.method == "GET":
            return redirect("admin:market_marketprice_changelist")
        return super().change_view(request, object_id, form_url, extra_context)

    def save_model(self, request: HttpRequest, obj: MarketPrice, form: forms.ModelForm, change: bool) -> None:
        obj.practice, obj.entered_by = False, request.user.get_username()
        obj.save()
