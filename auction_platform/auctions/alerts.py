"""Mail to the operators when the platform stops an auction."""

import threading
from typing import Any

from django.conf import settings
from django.core.mail import send_mail
from django.utils.translation import gettext as _

from ..market.models import Role, User
from .models import Auction
from .views import stop_reason


def mail_operators(auction: Auction, **signal: Any) -> None:
    operators = User.objects.filter(role=Role.OPERATOR, is_active=True).exclude(email="")
    if settings.SENDS_MAIL and auction.private_to_id is None and (addresses := [one.email for one in operators]):
        subject = _("Suspended: %(auction)s") % {"auction": " ".join(auction.name.split())}
        body = f"{stop_reason(auction)}\n\n{settings.SITE_URL}{auction.get_absolute_url()}\n"
        # A slow mail server must not hold up the timers.
        threading.Thread(target=send_mail, args=(subject, body, None, addresses), daemon=True).start()
