"""Who did what to whose access, kept in admin's log beside the console's other changes. `chain` links each row."""

from django.contrib.admin.models import ADDITION, CHANGE, DELETION, LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db import models, transaction
from django.utils.translation import gettext
from django.utils.translation import gettext_lazy as _

from ..market.models import User
from .models import RecordEntry

CONSOLE_ACTIONS = {ADDITION: "added", CHANGE: "changed", DELETION: "deleted"}  # admin's own rows, which name no event


class Event(models.TextChoices):
    """Admin's own history page shows the stored value, so that is in words too."""

    LINK_MADE = "Made a link to set the password", _("Made a link to set the password")
    LINK_REQUESTED = "Asked for a password link by mail", _("Asked for a password link by mail")
    PASSWORD_SET = "Set the password", _("Set the password")
    ENROLLED = "Set up a second factor", _("Set up a second factor")
    RECOVERED = "Used a recovery code", _("Used a recovery code")
    CODES_RENEWED = "Made new recovery codes", _("Made new recovery codes")
    TURNED_OFF = "Turned the second factor off", _("Turned the second factor off")
    RESET = "Reset the second factor", _("Reset the second factor")
    RESET_ON_SERVER = "Second factor reset on the server", _("Second factor reset on the server")
    TOKEN_MADE = "Made an API token", _("Made an API token")
    TOKEN_REVOKED = "Revoked an API token", _("Revoked an API token")
    DISABLED = "Disabled the user", _("Disabled the user")
    USER_ADDED = "Added the user", _("Added the user")
    ENABLED = "Enabled the user", _("Enabled the user")
    EMAIL_CHANGED = "Changed the e-mail address", _("Changed the e-mail address")
    LANGUAGE_CHANGED = "Changed the language of e-mails", _("Changed the language of e-mails")
    MADE_VIEW_ONLY = "Made the user view-only", _("Made the user view-only")
    VIEW_ONLY_LIFTED = "Let the user act for the member", _("Let the user act for the member")
    SESSION_ENDED = "Ended a session", _("Ended a session")
    STANDING_LOST = "Took away the good standing", _("Took away the good standing")
    STANDING_RESTORED = "Restored the good standing", _("Restored the good standing")
    STANDING_ASKED = "Asked to change the standing", _("Asked to change the standing")
    ASKED = "Asked for a second person's approval", _("Asked for a second person's approval")
    APPROVED = "Approved the request", _("Approved the request")
    DECLINED = "Declined the request", _("Declined the request")
    ADDED_ON_SERVER = "Operator added on the server", _("Operator added on the server")
    PASSWORD_SET_ON_SERVER = "Password set on the server", _("Password set on the server")
    CODE_ADDED_ON_SERVER = "Recovery code added on the server", _("Recovery code added on the server")
    UNBLOCKED_ON_SERVER = "Wrong passwords forgotten on the server", _("Wrong passwords forgotten on the server")

    @property
    def key(self) -> str:
        """Its name in the signed record and in journals."""
        return self.name.lower()

    @property
    def is_on_server(self) -> bool:
        return self.name.endswith("_ON_SERVER")


EVENTS = {event.key: event for event in Event}


def record(event: Event, user: User, *, by: User | None = None, detail: str = "") -> None:
    record_about(user, event, by=by or user, detail=detail)


@transaction.atomic
def record_about(subject: models.Model, event: Event, *, by: User, detail: str = "") -> None:
    LogEntry.objects.create(
        user=by,
        content_type=ContentType.objects.get_for_model(subject),
        object_id=str(subject.pk),
        object_repr=str(subject)[:200],
        action_flag=CHANGE,
        change_message=f"{event.value}: {detail}" if detail else event.value,
    )


def entries_about(user: User) -> models.QuerySet[LogEntry]:
    about = LogEntry.objects.filter(content_type=ContentType.objects.get_for_model(User), object_id=str(user.pk))
    return about.order_by("-pk")


def action_and_detail(entry: LogEntry) -> tuple[str, str]:
    words, _colon, detail = entry.change_message.partition(": ")
    if words in Event.values:
        return Event(words).key, detail
    return CONSOLE_ACTIONS[entry.action_flag], entry.change_message


def describe(entry: LogEntry) -> str:
    return _in_words(*action_and_detail(entry))


def describe_linked(entry: RecordEntry) -> str:
    return _in_words(entry.action, entry.detail)


def _in_words(action: str, detail: str) -> str:
    if action == CONSOLE_ACTIONS[DELETION]:
        return gettext("Deleted")
    if action not in EVENTS:
        return LogEntry(change_message=detail).get_change_message()
    event = EVENTS[action]
    if event in (Event.ASKED, Event.STANDING_ASKED, Event.APPROVED, Event.DECLINED):
        detail = ", ".join(str(EVENTS[key].label) for key in detail.split())  # what was asked for
    if detail:
        return f"{event.label}: {detail}"
    return str(event.label)
