"""Links that let someone set their own password: invitations and resets."""

import logging
import threading
from datetime import timedelta

from django.conf import settings
from django.contrib.auth.base_user import AbstractBaseUser
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.exceptions import ImproperlyConfigured
from django.core.mail import EmailMessage
from django.db import transaction
from django.http import HttpRequest
from django.urls import reverse
from django.utils import timezone, translation
from django.utils.http import urlsafe_base64_encode
from django.utils.translation import gettext as _

from ..market.models import User
from .record import Event, entries_about, record
from .stakes import address_is_settled, auctions_at_stake

logger = logging.getLogger(__name__)
ONE_MAIL_EVERY = timedelta(minutes=5)


class LinkTokens(PasswordResetTokenGenerator):
    def _make_hash_value(self, user: AbstractBaseUser, timestamp: int) -> str:
        """A link also ends when the operator makes a newer one, or disables the user."""
        assert isinstance(user, User)
        endings = entries_about(user).filter(change_message__in=(Event.LINK_MADE, Event.DISABLED)).count()
        return f"{super()._make_hash_value(user, timestamp)}:{endings}"


class VouchedTokens(LinkTokens):
    """For a link that a second person approved, or that went to a settled address."""

    key_salt = "auction_platform.access.links.vouched"


class AcceptedTokens(LinkTokens):
    def check_token(self, user: AbstractBaseUser | None, token: str | None) -> bool:
        """An operator could have kept a link from before the announcement, so only a vouched one works after it."""
        if not isinstance(user, User):
            return False
        if vouched_tokens.check_token(user, token):
            return True
        return super().check_token(user, token) and not auctions_at_stake(user.member)


link_tokens = AcceptedTokens()
vouched_tokens = VouchedTokens()


def days_valid() -> int:
    return timedelta(seconds=settings.PASSWORD_RESET_TIMEOUT).days


def make_link(request: HttpRequest, user: User, *, by: User, approved: bool = False) -> str:
    record(Event.LINK_MADE, user, by=by)
    return _link(request, user, vouched=approved or user == by)


def can_mail(user: User) -> bool:
    return bool(settings.SENDS_MAIL and user.email)


def mail_link(user: User, link: str) -> bool:
    """Whether it was sent. Never call it in a transaction: on SQLite a slow mail server would hold up bids."""
    with translation.override(user.language):
        return _send(_message(user, link))


def mail_forgotten(request: HttpRequest, address: str) -> None:
    for user in User.objects.filter(email__iexact=address, is_active=True):
        with transaction.atomic():
            User.objects.select_for_update(no_key=True).get(pk=user.pk)
            recent = entries_about(user).filter(action_time__gt=timezone.now() - ONE_MAIL_EVERY)
            if recent.filter(change_message=Event.LINK_REQUESTED).exists():
                continue
            record(Event.LINK_REQUESTED, user)
        settled = address_is_settled(user)
        if not settled and auctions_at_stake(user.member):
            continue
        message = _message(user, _link(request, user, vouched=settled))
        # In the background, so that the mail server's delay does not tell whether the address is known.
        threading.Thread(target=_send, args=(message,), daemon=True).start()


def _link(request: HttpRequest, user: User, *, vouched: bool) -> str:
    tokens = vouched_tokens if vouched else link_tokens
    path = reverse("set-password", args=[urlsafe_base64_encode(str(user.pk).encode()), tokens.make_token(user)])
    return f"{settings.SITE_URL}{path}" if settings.SITE_URL else request.build_absolute_uri(path)


def _message(user: User, link: str) -> EmailMessage:
    if user.has_usable_password():
        subject = _("Set a new password for the auction platform")
        opening = _("Open this link to set a new password. If you did not ask for one, ignore this message.")
    else:
        subject = _("Your invitation to the auction platform")
        opening = _("You are invited to the auction platform. Open this link to set your password.")
    terms = _("Your username is %(username)s. The link works once, within %(days)s days.") % {
        "username": user.username,
        "days": days_valid(),
    }
    return EmailMessage(subject, f"{opening}\n\n{link}\n\n{terms}\n", to=[user.email])


def _send(message: EmailMessage) -> bool:
    try:
        return bool(message.send())
    except (OSError, ValueError, ImproperlyConfigured) as error:  # smtplib raises OSErrors
        logger.error("A password link could not be mailed: %s", type(error).__name__)
        return False
