"""What the forms of an auction's actions share."""

from datetime import datetime
from typing import Any
from uuid import uuid4

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ..market.fields import MomentField as MomentField
from ..market.fields import PriceField as PriceField
from ..market.fields import WholeField as WholeField
from ..market.fields import price_to_type as price_to_type
from ..market.fields import typed_price as typed_price
from ..rules.procedure.interruptions import LEAST_NOTICE
from .api_input import MAX_REASON_LENGTH


def received_at_field() -> MomentField:
    return MomentField(label=_("Received at"), initial=lambda: timezone.now().replace(microsecond=0))


def soon() -> datetime:
    """A whole minute that leaves time to fill in a form, and then to give members notice."""
    return (timezone.now() + 3 * LEAST_NOTICE).replace(second=0, microsecond=0)


def reason_field(label: Any = None, **options: Any) -> forms.CharField:
    return forms.CharField(
        label=label or _("Reason"), max_length=MAX_REASON_LENGTH, widget=forms.Textarea({"rows": 3}), **options
    )


def waiver_field() -> forms.CharField:
    help_text = _("Needed only after a deadline. Every waiver is on the first page of the regulator's report.")
    return reason_field(_("Reason for waiving the deadline"), required=False, help_text=help_text)


class ActionForm(forms.Form):
    token = forms.UUIDField(widget=forms.HiddenInput, initial=uuid4)

    def __init__(self, *args: Any, **options: Any) -> None:
        super().__init__(*args, **options)
        self.label_suffix = ""


class ReasonForm(ActionForm):
    reason = reason_field()
