"""The price list in the console."""

from decimal import Decimal
from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from ..fields import RateField
from ..models import Fees
from ..wording import number
from .base import KeptAdmin

# Ours: many times any fee that an exchange is known to charge.
LARGEST_USUAL_FEE = Decimal("0.5")


class FeesForm(forms.ModelForm):
    trading_rate = RateField(label=capfirst(_("trading fee, €/MWh")))
    clearing_rate = RateField(label=capfirst(_("clearing fee, €/MWh")))
    delivery_rate = RateField(label=capfirst(_("physical delivery fee, €/MWh")))
    meant = forms.BooleanField(label=_("I mean a fee that is unusually high"), required=False)

    def clean(self) -> dict[str, Any] | None:
        for name in self.changed_data:
            fee = self.cleaned_data.get(name)
            if isinstance(fee, Decimal) and fee > LARGEST_USUAL_FEE and not self.cleaned_data.get("meant"):
                text = _("%(fee)s €/MWh is an unusually high fee. Check it, and tick the box if you mean it.")
                self.add_error(name, text % {"fee": number(fee)})
        return super().clean()


@admin.register(Fees)
class FeesAdmin(KeptAdmin):
    """Each trade keeps the rates of its day, so a change here reaches only later trades."""

    form = FeesForm
    pages = ("changelist", "change", "history")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return redirect("admin:settings")
