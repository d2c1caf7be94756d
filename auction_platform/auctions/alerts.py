"""Mail to the operators when the platform stops an auction."""

import logging
import threading
from typing import Any

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from django.utils import translation
from django.utils.translation import gettext as _

from ..market.models import Role, User
from .models import Auction
from .views import stop_reason

logger = logging.getLogger(__name__)


def mail_operators(auction: Auction, **signal: Any) -> None:
    if settings.SENDS_MAIL and auction.private_to_id is None:
        operators = User.objects.filter(role=Role.OPERATOR, is_active=True).exclude(email="")
        if mails := {operator.username: _mail_to(operator, auction) for operator in operators}:
            # A slow mail server must not hold up the timers.
            threading.Thread(target=_send_each, args=(mails,), daemon=True).start()


def _mail_to(operator: User, auction: Auction) -> EmailMessage:
    with translation.override(operator.language):
        subject = _("Suspended: %(auction)s") % {"auction": " ".join(auction.name.split())}
        body = f"{stop_reason(auction)}\n\n{settings.SITE_URL}{auction.get_absolute_url()}\n"
    return EmailMessage(subject, body, to=[operator.email])


def _send_each(mails: dict[str, EmailMessage]) -> None:
    for username, mail in mails.items():
        try:
            mail.send()
        except (OSError, ValueError, ImproperlyConfigured) as error:  # smtplib raises OSErrors
            logger.error("The operator %s could not be mailed about a suspension: %s", username, type(error).__name__)
