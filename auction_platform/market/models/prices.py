from django.db import models
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from ...journal.models import Permanent


class MarketPrice(Permanent):
    """A price from the continuous market, which holds from its time on. A later row corrects it."""

    class Kind(models.TextChoices):
        BEST_BID = "best_bid", _("Best bid")
        BEST_OFFER = "best_offer", _("Best offer")
        LAST_TRADE = "last_trade", _("Last trade")
        REFERENCE_PRICE = "reference_price", _("Reference price")

    contract = models.CharField(_("contract"), max_length=20)
    kind = models.CharField(_("kind"), max_length=20, choices=Kind)
    price = models.DecimalField(
        _("price"), max_digits=7, decimal_places=2, null=True, blank=True, help_text=_("Empty if there is none now.")
    )
    at = models.DateTimeField(_("holds from"), default=timezone.now)
    entered_at = models.DateTimeField(default=timezone.now, editable=False)
    entered_by = models.CharField(_("entered by"), max_length=150, editable=False)

    class Meta:
        verbose_name = _("market price")
        verbose_name_plural = _("market prices")
        indexes = [models.Index(fields=["contract", "kind", "at"], name="market_price_at")]

    def __str__(self) -> str:
        return f"{self.contract} {self.get_kind_display()}"
