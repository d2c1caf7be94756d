"""The record of changes as one hash-linked chain, which takes in every row of admin's log."""

import secrets
from typing import Any

from django.contrib.admin.models import LogEntry
from django.core.exceptions import ObjectDoesNotExist
from django.db import connection, transaction
from django.dispatch import Signal
from django.utils import timezone

from ..journal.chain import NO_PREVIOUS, RECORD_OF_CHANGES, content_hash, entry_hash
from ..journal.encoding import canonical, time_text
from ..journal.keys import signing_key
from ..journal.signatures import signed
from ..market.models import Member
from .models import RecordEntry
from .record import EVENTS, action_and_detail

CHAIN_LOCK = 0x63686E67  # any number that nothing else in the database locks

# Sent with entry, inside the transaction that made the change.
change_recorded = Signal()


def link_new_row(instance: LogEntry, created: bool, raw: bool, **signal: Any) -> None:
    if created and not raw:  # `loaddata` brings the chain along
        with transaction.atomic():
            _lock()
            change_recorded.send(RecordEntry, entry=_link(instance))


def link_earlier_rows(**signal: Any) -> None:
    """After `migrate`, for what was logged before there was a chain."""
    if not {RecordEntry._meta.db_table, LogEntry._meta.db_table} <= {*connection.introspection.table_names()}:
        return
    with transaction.atomic():
        _lock()
        unlinked = LogEntry.objects.exclude(pk__in=RecordEntry.objects.values("log_id"))
        for row in unlinked.select_related("user", "content_type").order_by("pk"):
            _link(row)


def head() -> tuple[int, str]:
    """The last entry's sequence number and hash."""
    return RecordEntry.objects.order_by("-sequence").values_list("sequence", "hash").first() or (0, NO_PREVIOUS)


def signed_record() -> dict[str, Any]:
    length, last_hash = head()
    entries = RecordEntry.objects.filter(sequence__lte=length).order_by("sequence")
    fields = {"length": length, "head": last_hash, "at": time_text(timezone.now())}
    return {
        "seal": signed(signing_key(), "record_of_changes", fields),
        "entries": [
            {**_linked_fields(entry), "content": entry.content, "salt": entry.salt, "hash": entry.hash}
            for entry in entries
        ],
    }


def _lock() -> None:
    """On SQLite the transaction itself is the lock."""
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute("SELECT pg_advisory_xact_lock(%s)", [CHAIN_LOCK])


def _link(row: LogEntry) -> RecordEntry:
    action, detail = action_and_detail(row)
    length, previous = head()
    entry = RecordEntry(
        practice=False,
        sequence=length + 1,
        log_id=row.pk,
        at=row.action_time,
        action=action,
        actor=row.user.username,
        about=row.object_repr,
        member=_member_code(row),
        detail=detail,
        salt=secrets.token_hex(16),
        previous=previous,
    )
    if row.content_type:
        entry.about_type = row.content_type.model
    if action in EVENTS and EVENTS[action].is_on_server:
        entry.actor = ""  # admin's log needs a user, so there such a row names its subject
    entry.content_hash = content_hash(entry.salt, canonical(entry.content))
    entry.hash = entry_hash(auction=RECORD_OF_CHANGES, **_linked_fields(entry))
    entry.save(force_insert=True)
    return entry


def _linked_fields(entry: RecordEntry) -> dict[str, Any]:
    return {
        "sequence": entry.sequence,
        "at": time_text(entry.at),
        "action": entry.action,
        "actor": entry.actor,
        "content_hash": entry.content_hash,
        "previous": entry.previous,
    }


def _member_code(row: LogEntry) -> str:
    if row.content_type is None or row.content_type.model_class() is None:
        return ""
    try:
        subject = row.get_edited_object()
    except ObjectDoesNotExist:
        return ""
    member = getattr(subject, "member", subject)
    if isinstance(member, Member):
        return member.code
    return ""
