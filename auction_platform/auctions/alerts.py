"""Mail to the operators when the platform stops an auction."""

import threading
from typing import Any

from django.conf import settings
from django.core.mail import send_mass_mail
from django.utils import translation
from django.utils.translation import gettext as _

from ..market.models import Role, User
from .models import Auction
from .views import stop_reason


def mail_operators(auction: Auction, **signal: Any) -> None:
    if settings.SENDS_MAIL and auction.private_to_id is None:
        operators = User.objects.filter(role=Role.OPERATOR, is_active=True).exclude(email="")
        if mails := [_mail_to(operator, auction) for operator in operators]:
            # A slow mail server must not hold up the timers.
            threading.Thread(target=send_mass_mail, args=(mails,), daemon=True).start()


def _mail_to(operator: User, auction: Auction) -> tuple[str, str, None, list[str]]:
    with translation.override(operator.language):
        subject = _("Suspended: %(auction)s") % {"auction": " ".join(auction.name.split())}
        body = f"{stop_reason(auction)}\n\n{settings.SITE_URL}{auction.get_absolute_url()}\n"
    return subject, body, None, [operator.email]
