import re

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.utils.translation import gettext_lazy as _
from stdnum import lei
from stdnum.eu import eic

validate_telephone = RegexValidator(
    r"\A\+?[0-9][0-9 ().-]{4,}\Z", _("Use digits and spaces, with + before a country code.")
)


def validate_eic(code: str) -> None:
    if not eic.is_valid(code):
        raise ValidationError(_("This is not an EIC code: it must have 16 characters, the last being its check."))


def validate_lei(code: str) -> None:
    # ISO 7064 gives 02 to 98. The library only divides by 97, and so takes 00, 01 and 99 too.
    compact = lei.compact(code)
    if not re.fullmatch("[0-9A-Z]{18}(?!00|01|99)[0-9]{2}", compact) or not lei.is_valid(code):
        raise ValidationError(_("This is not an LEI: it must have 20 characters, the last two being its check."))


def _is_referred_to(row: models.Model, ignoring: tuple[str, ...] = ()) -> bool:
    """Found by looking, because the tables that refer to members and accounts belong to the layers above."""
    return any(
        relation.field.model._base_manager.filter(**{relation.field.name: row}).exists()
        for relation in row._meta.get_fields(include_hidden=True)
        if isinstance(relation, models.ManyToOneRel) and relation.name not in ignoring
    )


class Member(models.Model):
    class Origin(models.TextChoices):
        REAL = "real"
        SAMPLE = "sample"
        ROBOT = "robot"

    code = models.CharField(
        _("code"),
        max_length=20,
        unique=True,
        validators=[RegexValidator(r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z", _("Use letters, digits, - and _ only."))],
        help_text=_("Names the member in every record, so it cannot be changed later."),
    )
    name = models.CharField(_("name"), max_length=200)
    last_resort = models.BooleanField(_("last-resort supplier (CUR)"), default=False)
    in_good_standing = models.BooleanField(
        _("in good standing"), default=True, help_text=_("Only a member in good standing takes part (§11).")
    )
    took_part_before = models.BooleanField(
        _("has taken part elsewhere"),
        default=False,
        help_text=_("It took part in a CUR auction held outside this site, so it is no first-time participant (§16)."),
    )
    eic = models.CharField(_("EIC code"), max_length=16, blank=True, validators=[validate_eic])
    lei = models.CharField(_("LEI"), max_length=20, blank=True, validators=[validate_lei])
    telephone = models.CharField(
        _("telephone"),
        max_length=30,
        blank=True,
        validators=[validate_telephone],
        help_text=_("Where the desk reaches the member's traders during an auction."),
    )
    origin = models.CharField(max_length=10, choices=Origin, default=Origin.REAL, editable=False)

    class Meta:
        verbose_name = _("member")
        verbose_name_plural = _("members")
        ordering = ["code"]

    def __str__(self) -> str:
        return f"{self.code} · {self.name}"

    @property
    def has_been_in_an_auction(self) -> bool:
        return _is_referred_to(self, ignoring=("users", "accounts"))


class TradingAccount(models.Model):
    class Settlement(models.TextChoices):
        FINANCIAL = "financial", _("financial")
        PHYSICAL = "physical", _("physical")

    member = models.ForeignKey(Member, models.PROTECT, related_name="accounts", verbose_name=_("member"))
    code = models.CharField(_("code"), max_length=40, unique=True)
    settlement = models.CharField(_("settlement"), max_length=10, choices=Settlement, default=Settlement.FINANCIAL)
    is_default = models.BooleanField(_("default"), default=False)

    class Meta:
        verbose_name = _("trading account")
        verbose_name_plural = _("trading accounts")
        ordering = ["code"]
        constraints = [
            models.UniqueConstraint(
                fields=["member"],
                condition=models.Q(is_default=True),
                name="one_default_account",
                violation_error_message=_("A member has only one default account."),
            )
        ]

    def __str__(self) -> str:
        return f"{self.code} ({self.get_settlement_display()})"

    @property
    def is_used(self) -> bool:
        return _is_referred_to(self)
