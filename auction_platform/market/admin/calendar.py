"""The trading calendar in the console."""

from typing import Any

from django import forms
from django.contrib import admin
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect
from django.utils import timezone
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from ...rules.calendar import Hours
from ...rules.session import changed_hours_faults, notice_faults
from ..fields import DayField
from ..models import ChangedHours, Closure, trading_calendar
from ..wording import cited
from .base import KeptAdmin

TIMES = ("pre_trading", "continuous", "pre_close", "close")


class CalendarAdmin(KeptAdmin):
    """No record refers to a day's entry, so it can be taken back."""

    pages = (*KeptAdmin.pages, "delete")

    def changelist_view(self, request: HttpRequest, extra_context: dict[str, Any] | None = None) -> HttpResponse:
        return redirect("admin:settings")

    def has_delete_permission(self, request: HttpRequest, obj: Any = None) -> bool:
        return self.has_change_permission(request, obj)


class DayForm(forms.ModelForm):
    day = DayField(label=capfirst(_("day")))


@admin.register(Closure)
class ClosureAdmin(CalendarAdmin):
    form = DayForm
    list_display = ("day", "reason")


class ChangedHoursForm(DayForm):
    def clean(self) -> dict[str, Any] | None:
        data = self.cleaned_data
        if not self.errors:
            hours = Hours(*(data[name] for name in TIMES))
            for fault in changed_hours_faults(data["day"], hours, timezone.now(), trading_calendar()):
                self.add_error(None, cited(fault))
        return super().clean()


@admin.register(ChangedHours)
class ChangedHoursAdmin(CalendarAdmin):
    """Taking a change back is a change too, and needs the same notice."""

    form = ChangedHoursForm
    list_display = ("day", *TIMES, "mibel_auction")
    fieldsets = ((None, {"fields": list_display, "description": _("Central European time, an hour ahead of Lisbon.")}),)

    def has_change_permission(self, request: HttpRequest, obj: ChangedHours | None = None) -> bool:
        too_late = obj is not None and any(notice_faults(obj.day, timezone.now(), trading_calendar()))
        return not too_late and super().has_change_permission(request, obj)

    def save_model(self, request: HttpRequest, obj: ChangedHours, form: forms.ModelForm, change: bool) -> None:
        obj.notified_at = timezone.now()
        obj.save()
