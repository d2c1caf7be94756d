"""A change of access in a sentence, and the mail that tells those whom it concerns."""

import threading
from dataclasses import dataclass
from functools import partial

from django.conf import settings
from django.core.mail import send_mass_mail
from django.db import transaction
from django.db.models import Q
from django.urls import reverse
from django.utils import translation
from django.utils.translation import gettext as _
from django.utils.translation import gettext_noop

from ..market.models import Role, User
from ..market.wording import translated
from .models import RecordEntry
from .record import EVENTS, Event

# An event that is not here changes nobody's access.
HEADLINES = {
    Event.USER_ADDED: gettext_noop("%(by)s added the user %(about)s."),
    Event.ENABLED: gettext_noop("%(by)s enabled the user %(about)s."),
    Event.DISABLED: gettext_noop("%(by)s disabled the user %(about)s."),
    Event.EMAIL_CHANGED: gettext_noop("%(by)s changed the e-mail address of %(about)s."),
    Event.MADE_VIEW_ONLY: gettext_noop("%(by)s made %(about)s view-only."),
    Event.VIEW_ONLY_LIFTED: gettext_noop("%(by)s let %(about)s act for the member."),
    Event.LINK_MADE: gettext_noop("%(by)s made a password link for %(about)s."),
    Event.PASSWORD_SET: gettext_noop("A new password was set for %(about)s."),
    Event.RESET: gettext_noop("%(by)s reset the second factor of %(about)s."),
    Event.ENROLLED: gettext_noop("%(about)s set up a second factor."),
    Event.TURNED_OFF: gettext_noop("%(about)s turned the second factor off."),
    Event.RECOVERED: gettext_noop("%(about)s used a recovery code."),
    Event.CODES_RENEWED: gettext_noop("%(about)s made new recovery codes."),
    Event.TOKEN_MADE: gettext_noop("%(about)s made an API token."),
    Event.TOKEN_REVOKED: gettext_noop("%(by)s revoked an API token of %(about)s."),
    Event.SESSION_ENDED: gettext_noop("%(by)s ended a session of %(about)s."),
    Event.STANDING_LOST: gettext_noop("%(by)s took away the good standing of %(about)s."),
    Event.STANDING_RESTORED: gettext_noop("%(by)s restored the good standing of %(about)s."),
    Event.STANDING_ASKED: gettext_noop("%(by)s asks to change the standing of %(about)s."),
    Event.ASKED: gettext_noop("%(by)s asks to give access to %(about)s. Approve or decline it under Access."),
    Event.APPROVED: gettext_noop("%(by)s approved the request for %(about)s."),
    Event.DECLINED: gettext_noop("%(by)s declined the request for %(about)s."),
    Event.ADDED_ON_SERVER: gettext_noop("The operator %(about)s was added on the server."),
    Event.PASSWORD_SET_ON_SERVER: gettext_noop("The password of %(about)s was set on the server."),
    Event.RESET_ON_SERVER: gettext_noop("The second factor of %(about)s was reset on the server."),
    Event.CODE_ADDED_ON_SERVER: gettext_noop("A recovery code for %(about)s was added on the server."),
    Event.UNBLOCKED_ON_SERVER: gettext_noop("The wrong passwords of %(about)s were forgotten on the server."),
}


@dataclass(frozen=True)
class News:
    headline: str  # marked for translation
    params: dict[str, str]
    subject: str = ""  # these two are those of access, unless they are given
    path: str = ""

    def __str__(self) -> str:
        return translated(self.headline, self.params)


def news_of(entry: RecordEntry) -> News | None:
    event = EVENTS.get(entry.action)
    if event is None or event not in HEADLINES:
        return None
    return News(HEADLINES[event], {"by": entry.actor, "about": entry.about})


def mail_those_concerned(entry: RecordEntry, news: News) -> None:
    """The regulators, the member's users and the user concerned, who may just have lost the way in."""
    concerned = Q(role=Role.REGULATOR)
    if entry.member:
        concerned |= Q(member__code=entry.member)
    if entry.action in (Event.ASKED.key, Event.STANDING_ASKED.key):
        concerned |= Q(role=Role.OPERATOR)
    readers = Q(concerned, is_active=True)
    if entry.about_type == "user":
        readers |= Q(username=entry.about)
    mail_news(list(User.objects.filter(readers)), news)


def mail_news(readers: list[User], news: News) -> None:
    if not settings.SENDS_MAIL:
        return
    mails = [_mail_to(reader, news) for reader in readers if reader.email]
    # After the commit and in the background: a slow mail server must hold no lock.
    sender = threading.Thread(target=partial(send_mass_mail, mails, fail_silently=True), daemon=True)
    if mails:
        transaction.on_commit(sender.start)


def _mail_to(reader: User, news: News) -> tuple[str, str, None, list[str]]:
    with translation.override(reader.language):
        subject = " ".join(news.subject.split()) or _("Access during an auction")
        body = f"{news}\n\n{settings.SITE_URL}{news.path or reverse('access')}\n"
    return subject, body, None, [reader.email]
