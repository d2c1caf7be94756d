from base64 import b64encode

from django.db import models
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from .members import validate_telephone


class SiteIdentity(models.Model):
    """Whose site this is, and how to reach its desk: one row, empty until the operator fills it in."""

    name = models.CharField(_("site name"), max_length=60, blank=True)
    telephone = models.CharField(_("the desk's telephone"), max_length=30, blank=True, validators=[validate_telephone])
    email = models.EmailField(_("the desk's e-mail"), blank=True)
    logo = models.BinaryField(_("logo"), default=b"")  # a small PNG

    class Meta:
        verbose_name = _("site")

    def __str__(self) -> str:
        return self.name or gettext("Auction platform")

    @classmethod
    def current(cls) -> "SiteIdentity":
        return cls.objects.filter(pk=1).first() or cls(pk=1)

    @property
    def logo_address(self) -> str:
        """The picture is in the page itself, so that it needs no request."""
        return f"data:image/png;base64,{b64encode(self.logo).decode()}"
