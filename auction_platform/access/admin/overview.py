"""What the console's first page shows."""

from typing import Any

from django.contrib.admin.models import LogEntry
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.db.models import QuerySet

from ...market.models import Member, User
from ..record import describe
from .first_steps import first_steps

ENTRIES_SHOWN = 8


def latest(entries: QuerySet[LogEntry]) -> list[tuple[LogEntry, str]]:
    return [(entry, describe(entry)) for entry in entries.select_related("user").order_by("-pk")[:ENTRIES_SHOWN]]


def overview() -> dict[str, Any]:
    members, users = Member.objects.exclude(origin=Member.Origin.ROBOT), User.objects.filter(is_active=True)
    return {
        "steps": first_steps(),
        "has_members": members.exists(),
        "entries": latest(LogEntry.objects.all()),
        "without_account": members.filter(accounts=None),
        "without_trader": members.exclude(pk__in=users.filter(member__isnull=False, view_only=False).values("member")),
        "invited": users.filter(password__startswith=UNUSABLE_PASSWORD_PREFIX),
    }
