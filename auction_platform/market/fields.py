"""Form fields that read what people type, and refuse what is ambiguous."""

import re
from datetime import date, datetime
from decimal import Decimal
from typing import Any

from django import forms
from django.utils import formats
from django.utils.translation import gettext_lazy as _

from ..rules.contracts import YEARS
from ..rules.limits import MAX_QUANTITY
from ..rules.prices import parse_tick_price
from ..rules.reasons import BadValue
from .wording import words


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


class RateField(forms.Field):
    """A fee, which has more decimals than a price."""

    widget = PriceField.widget

    def prepare_value(self, value: Any) -> Any:
        return price_to_type(value) if isinstance(value, Decimal) else value

    def to_python(self, value: Any) -> Decimal | None:
        text = (value or "").strip()
        if not text:
            return None
        if re.fullmatch(r"[1-9][0-9]{0,2}[.,][0-9]{3}", text):
            raise forms.ValidationError(_("This mark could stand for thousands. Write another number of decimals."))
        if not re.fullmatch(r"[0-9]{1,3}([.,][0-9]{1,6})?", text):
            raise forms.ValidationError(_("Enter a fee below 1000 with at most six decimals, such as 0.0075."))
        return Decimal(text.replace(",", "."))

    def has_changed(self, initial: Any, data: Any) -> bool:
        try:
            return bool(initial != self.to_python(data))
        except forms.ValidationError:
            return True


class DayField(forms.DateField):
    """Only the year first: 03/04/2027 is one day in English and another in Portuguese."""

    widget = forms.DateInput(attrs={"type": "date"}, format="%Y-%m-%d")

    def __init__(self, **options: Any) -> None:
        invalid = _("Write a day that exists, as year-month-day: 2027-04-03. Another order could be read in two ways.")
        super().__init__(input_formats=["%Y-%m-%d"], error_messages={"invalid": invalid}, **options)

    def validate(self, value: date | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(_("Enter a time in this century."))


class MomentField(forms.DateTimeField):
    widget = forms.DateTimeInput(attrs={"type": "datetime-local", "step": "1"}, format="%Y-%m-%dT%H:%M:%S")

    def __init__(self, **options: Any) -> None:
        options.setdefault("help_text", _("Central European time, an hour ahead of Lisbon."))
        invalid = _("Write a time that exists, with the year first: 2027-04-03 10:30.")
        super().__init__(input_formats=["%Y-%m-%d %H:%M"], error_messages={"invalid": invalid}, **options)

    def validate(self, value: datetime | None) -> None:
        super().validate(value)
        if value and value.year not in YEARS:
            raise forms.ValidationError(_("Enter a time in this century."))
