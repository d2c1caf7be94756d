from django.db import models
from django.utils.translation import gettext_lazy as _

from ...rules.calendar import Calendar


class Closure(models.Model):
    """A day without trading or clearing, besides weekends and TARGET holidays."""

    day = models.DateField(_("day"), unique=True)
    reason = models.CharField(_("reason"), max_length=200)

    class Meta:
        verbose_name = _("closure")
        verbose_name_plural = _("closures")
        ordering = ["-day"]

    def __str__(self) -> str:
        return self.day.isoformat()


def trading_calendar() -> Calendar:
    return Calendar(frozenset(Closure.objects.values_list("day", flat=True)))
