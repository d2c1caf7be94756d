"""When an auction ends, each member's users get its signed file by mail: a copy that the host cannot take back."""

import json
import logging
import threading
from collections.abc import Collection
from typing import Any
from uuid import UUID

from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from django.db import connections
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _

from ...auctions.models import Auction, Decision
from ...journal.models import Entry
from ...live.background import surviving
from ...market.models import User
from ..downloads import read_entries
from ..record import Json
from .issuing import member_file

logger = logging.getLogger(__name__)


def mail_when_ended(auction_id: UUID, members: Collection[int] | None, head: tuple[int, str], **signal: Any) -> None:
    if not settings.SENDS_MAIL or members is not None:
        return
    newest = Entry.objects.filter(auction_id=auction_id, sequence=head[0], action="checkpoint")
    if any(entry.content["checkpoint"]["final"] for entry in read_entries(newest)):
        # A slow mail server must not hold up the timers.
        threading.Thread(target=_mail_in_background, args=(auction_id,), name="statements", daemon=True).start()


def _mail_in_background(auction_id: UUID) -> None:
    with surviving("Mailing the statements"):
        _mail_statements(Auction.objects.get(pk=auction_id))
    connections.close_all()


def _mail_statements(auction: Auction) -> None:
    if auction.private_to_id is not None:
        return  # a trader's own practice against robots
    for participant in auction.participants.filter(state=Decision.ACCEPTED).select_related("member"):
        users = User.objects.filter(member=participant.member, is_active=True).exclude(email="")
        if not users:
            continue
        file = member_file(auction, participant.member)
        if not file["statements"]:
            continue
        for user in users:
            try:
                _mail_to(user, auction, file).send()
            except (OSError, ValueError, ImproperlyConfigured) as error:  # smtplib raises OSErrors
                logger.error("%s could not be mailed its statement: %s", user.username, type(error).__name__)


def _mail_to(user: User, auction: Auction, file: Json) -> EmailMessage:
    with translation.override(user.language):
        subject = _("Your signed statement: %(auction)s") % {"auction": " ".join(auction.name.split())}
        body = _(
            "The auction has ended. The attached file holds the signed statements of %(member)s: for each round, "
            "which of its bids counted, what it was told, and its award. Keep the file. You can check it here:"
        ) % {"member": file["member"]}
    mail = EmailMessage(subject, f"{body}\n\n{settings.SITE_URL}{reverse('verify')}\n", to=[user.email])
    # Receipts stay out of the mail, as they hold the bids that did not count.
    kept = {name: value for name, value in file.items() if name != "receipts"}
    mail.attach(f"statements-{str(auction.pk)[:8]}.json", json.dumps(kept, indent=1).encode(), "application/json")
    return mail
