"""Who did what to whose access, kept in admin's log beside the console's other changes."""

from django.contrib.admin.models import CHANGE, LogEntry
from django.contrib.contenttypes.models import ContentType
from django.db import models
from django.utils.translation import gettext_lazy as _

from ..market.models import User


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


def record(event: Event, user: User, *, by: User | None = None, detail: str = "") -> None:
    LogEntry.objects.create(
        user=by or user,
        content_type=ContentType.objects.get_for_model(User),
        object_id=str(user.pk),
        object_repr=user.username,
        action_flag=CHANGE,
        change_message=f"{event.value}: {detail}" if detail else event.value,
    )


def entries_about(user: User) -> models.QuerySet[LogEntry]:
    about = LogEntry.objects.filter(content_type=ContentType.objects.get_for_model(User), object_id=str(user.pk))
    return about.order_by("-pk")


def describe(entry: LogEntry) -> str:
    event, colon, detail = entry.change_message.partition(": ")
    return f"{Event(event).label}{colon}{detail}" if event in Event.values else entry.get_change_message()
