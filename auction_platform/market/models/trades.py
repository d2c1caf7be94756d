from decimal import Decimal
from typing import Any
from uuid import uuid4

from django.core.validators import MinValueValidator
from django.db import models
from django.utils.translation import gettext_lazy as _

from ...journal.models import Permanent
from ...rules.amounts import amount
from ...rules.prices import price_text
from .members import Member, TradingAccount


class Side(models.TextChoices):
    BUY = "buy", _("buy")
    SELL = "sell", _("sell")


def rate_field(label: Any) -> models.DecimalField:
    return models.DecimalField(
        label, max_digits=9, decimal_places=6, default=Decimal(0), validators=[MinValueValidator(Decimal(0))]
    )


class FeeRates(models.Model):
    trading_rate = rate_field(_("trading fee, €/MWh"))
    clearing_rate = rate_field(_("clearing fee, €/MWh"))
    delivery_rate = rate_field(_("physical delivery fee, €/MWh"))

    class Meta:
        abstract = True


class Fees(FeeRates):
    """The price list: one row, zero until the operator enters it."""

    class Meta:
        verbose_name = _("fees")
        verbose_name_plural = _("fees")

    def __str__(self) -> str:
        return str(_("Fees per MWh"))

    @classmethod
    def current(cls) -> "Fees":
        return cls.objects.get_or_create(pk=1)[0]


class Trade(Permanent, FeeRates):
    """One member's side of a result. Amounts are worked out on reading, as SQLite would round large ones."""

    id = models.UUIDField(primary_key=True, default=uuid4, editable=False)
    auction_id = models.UUIDField(_("auction"))
    contract = models.CharField(_("contract"), max_length=20)
    member = models.ForeignKey(Member, models.PROTECT, related_name="trades", verbose_name=_("member"))
    account = models.ForeignKey(TradingAccount, models.PROTECT, related_name="trades", verbose_name=_("account"))
    side = models.CharField(_("side"), max_length=4, choices=Side)
    quantity = models.PositiveBigIntegerField(_("contracts"))
    price = models.DecimalField(_("price"), max_digits=7, decimal_places=2)
    mwh = models.PositiveBigIntegerField(_("MWh"))
    trade_date = models.DateField(_("trade date"))
    clearing_date = models.DateField(_("clearing date"))

    class Meta:
        verbose_name = _("trade")
        verbose_name_plural = _("trades")
        constraints = [
            models.UniqueConstraint(fields=["auction_id", "contract", "member", "side"], name="trades_are_made_once")
        ]

    def __str__(self) -> str:
        return f"{self.contract} {self.side} {self.quantity}"

    def as_json(self) -> dict[str, Any]:
        rates = {"trading": self.trading_rate, "clearing": self.clearing_rate, "delivery": self.delivery_rate}
        return {
            "id": str(self.id),
            "contract": self.contract,
            "member": self.member.code,
            "account": self.account.code,
            "settlement": self.account.settlement,
            "side": self.side,
            "quantity": self.quantity,
            "price": price_text(self.price),
            "mwh": self.mwh,
            "value": str(amount(self.mwh, self.price)),
            **{f"{fee}_rate": f"{rate:.6f}" for fee, rate in rates.items()},
            **{f"{fee}_fee": str(amount(self.mwh, rate)) for fee, rate in rates.items()},
            "trade_date": self.trade_date.isoformat(),
            "clearing_date": self.clearing_date.isoformat(),
        }
