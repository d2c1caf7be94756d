"""Form fields that read what people type, and refuse what is ambiguous."""

import re
from datetime import datetime
from decimal import Decimal
from typing import Any
from uuid import uuid4

from django import forms
from django.utils import formats, timezone
from django.utils.translation import gettext_lazy as _

from ..market.wording import words
from ..rules.contracts import YEARS
from ..rules.limits import MAX_QUANTITY
from ..rules.prices import parse_tick_price
from ..rules.procedure.interruptions import LEAST_NOTICE
from ..rules.reasons import BadValue
from .api_input import MAX_REASON_LENGTH


def typed_price(text: str) -> Decimal:
    """A comma or a point. Three digits after it could be thousands, so they are refused."""
    if re.search(r"[.,][0-9]{3}", text):
        raise forms.ValidationError(_("A price has at most two decimals, and no mark for thousands."))
    try:
        return parse_tick_price(text.replace(",", "."))
    except BadValue as error:
        raise forms.ValidationError(words(error)) from None


def price_to_type(price: Decimal | str) -> str:
    return str(price).replace(".", formats.get_format("DECIMAL_SEPARATOR"))


class PriceField(forms.Field):
    widget = forms.TextInput(attrs={"inputmode": "decimal", "autocomplete": "off", "class": "figure"})

    def to_python(self, value: Any) -> Decimal | None:
        return typed_price(value.strip()) if value and value.strip() else None


class WholeField(forms.IntegerField):
    """A text input, because a mouse wheel changes a number input."""

    widget = forms.TextInput(attrs={"inputmode": "numeric", "autocomplete": "off", "class": "figure"})

    def __init__(self, min_value: int = 0, max_value: int = MAX_QUANTITY, **options: Any) -> None:
        super().__init__(min_value=min_value, max_value=max_value, **options)

    def to_python(self, value: Any) -> int | None:
        # Django would read "1.000" as 1.
        if isinstance(value, str) and not re.fullmatch(r"\s*-?[0-9]{0,12}\s*", value):
            raise forms.ValidationError(_("Enter a whole number, in digits alone."))
        return super().to_python(value.strip() if isinstance(value, str) else value)


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput(attrs={"type": "datetime-local", "step": "1"}, format="%Y-%m-%dT%H:%M:%S")

    def __init__(self, **options: Any) -> None:
        super().__init__(**{"help_text": _("Central European time, an hour ahead of Lisbon."), **options})

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(_("Enter a time in this century."))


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
