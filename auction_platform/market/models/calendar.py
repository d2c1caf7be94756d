from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...rules.calendar import Calendar, Hours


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


class ChangedHours(models.Model):
    """One day's hours, changed because of a MIBEL auction (Aviso 05/2007 §7)."""

    day = models.DateField(_("day"), unique=True)
    pre_trading = models.TimeField(_("pre-trading starts"))
    continuous = models.TimeField(_("continuous trading starts"))
    pre_close = models.TimeField(_("pre-close starts"))
    close = models.TimeField(_("the session ends"))
    mibel_auction = models.CharField(
        _("MIBEL auction"), max_length=200, help_text=_("The auction that could affect trading. Everyone sees this.")
    )
    notified_at = models.DateTimeField(_("notice given"), default=timezone.now, editable=False)

    class Meta:
        verbose_name = _("changed hours")
        verbose_name_plural = _("changed hours")
        ordering = ["-day"]

    def __str__(self) -> str:
        return self.day.isoformat()

    @property
    def hours(self) -> Hours:
        return Hours(self.pre_trading, self.continuous, self.pre_close, self.close)


def trading_calendar() -> Calendar:
    closures = frozenset(Closure.objects.values_list("day", flat=True))
    return Calendar(closures, {one.day: one.hours for one in ChangedHours.objects.all()})
