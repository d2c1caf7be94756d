"""Template filters for prices, quantities and times. A missing value shows as a dash."""

from datetime import date, datetime
from decimal import Decimal

from django import template
from django.utils import formats
from django.utils.translation import gettext as _

from .. import wording

register = template.Library()
MISSING = "–"


@register.filter
def number(value: Decimal | int | str | None) -> str:
    return MISSING if value is None or value == "" else wording.number(value)


@register.filter
def moment(value: datetime | str | None) -> str:
    return wording.moment(value) if value else MISSING


@register.filter
def deadline(value: datetime | str | None) -> str:
    return wording.deadline(value) if value else MISSING


@register.filter
def day(value: date | str | None) -> str:
    return formats.date_format(date.fromisoformat(str(value)), _("j M Y")) if value else MISSING


@register.filter
def clock(value: datetime | str | None) -> str:
    return wording.moment(value, date=False, seconds=True) if value else MISSING


@register.filter
def duration(total_seconds: int) -> str:
    minutes, seconds = divmod(total_seconds, 60)
    in_minutes, in_seconds = _("%(count)s min") % {"count": minutes}, _("%(count)s s") % {"count": seconds}
    if minutes and seconds:
        return f"{in_minutes} {in_seconds}"
    return in_minutes if minutes else in_seconds
