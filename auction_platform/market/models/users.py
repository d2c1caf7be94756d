import secrets
from datetime import datetime
from typing import Any, ClassVar

from django.conf import settings
from django.contrib.auth import models as auth
from django.db import models
from django.utils import timezone
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ...journal.encoding import sha256
from .members import Member


class Role(models.TextChoices):
    TRADER = "trader", _("trader")
    OPERATOR = "operator", _("operator")
    REGULATOR = "regulator", _("regulator")


class UserManager(auth.UserManager["User"]):
    def create_superuser(
        self, username: str, email: str | None = None, password: str | None = None, **fields: Any
    ) -> "User":
        return super().create_superuser(username, email, password, **{**fields, "role": Role.OPERATOR})


class User(auth.AbstractUser):
    role = models.CharField(_("role"), max_length=10, choices=Role, default=Role.TRADER)
    member = models.ForeignKey(
        Member, models.PROTECT, null=True, blank=True, related_name="users", verbose_name=_("member")
    )
    view_only = models.BooleanField(
        _("view only"), default=False, help_text=_("Sees the member's bids and results, and cannot act for it.")
    )
    language = models.CharField(
        _("language of e-mails"), max_length=10, choices=settings.LANGUAGES, default=settings.LANGUAGE_CODE
    )

    objects: ClassVar[UserManager] = UserManager()

    class Meta:
        verbose_name = _("user")
        verbose_name_plural = _("users")
        ordering = ["username"]
        constraints = [
            models.CheckConstraint(
                condition=models.Q(role="trader", member__isnull=False)
                | (~models.Q(role="trader") & models.Q(member__isnull=True)),
                name="only_traders_have_a_member",
                violation_error_message=_("A trader belongs to a member. An operator or a regulator does not."),
            )
        ]

    def save(self, *args: Any, **kwargs: Any) -> None:
        # The role alone opens the console.
        self.is_staff = self.is_superuser = self.is_operator
        super().save(*args, **kwargs)

    @property
    def is_operator(self) -> bool:
        return self.role == Role.OPERATOR

    @property
    def is_regulator(self) -> bool:
        return self.role == Role.REGULATOR

    @property
    def is_trader(self) -> bool:
        return self.role == Role.TRADER

    @property
    def acts_for_member(self) -> bool:
        return self.is_trader and not self.view_only

    @property
    def state(self) -> str:
        if not self.is_active:
            return gettext("Disabled")
        return gettext("Active") if self.has_usable_password() else gettext("Invited")


class ApiTokenQuerySet(models.QuerySet["ApiToken"]):
    def usable(self) -> "ApiTokenQuerySet":
        unexpired = models.Q(expires_at__isnull=True) | models.Q(expires_at__gt=timezone.now())
        return self.filter(unexpired, revoked_at__isnull=True, user__is_active=True)


class ApiToken(models.Model):
    user = models.ForeignKey(User, models.CASCADE, related_name="api_tokens", verbose_name=_("user"))
    name = models.CharField(_("name"), max_length=100)
    digest = models.CharField(max_length=64, unique=True, editable=False)
    created_at = models.DateTimeField(_("created"), default=timezone.now, editable=False)
    expires_at = models.DateTimeField(_("expires"), null=True, blank=True)
    revoked_at = models.DateTimeField(_("revoked"), null=True, editable=False)

    objects = ApiTokenQuerySet.as_manager()

    class Meta:
        verbose_name = _("API token")
        verbose_name_plural = _("API tokens")

    def __str__(self) -> str:
        return self.name

    @property
    def has_expired(self) -> bool:
        return self.expires_at is not None and self.expires_at <= timezone.now()

    @classmethod
    def issue(cls, user: User, name: str, expires_at: datetime | None = None) -> str:
        """Return the key, which is not stored."""
        key = secrets.token_hex(32)
        cls.objects.create(user=user, name=name, digest=sha256(key), expires_at=expires_at)
        return key
