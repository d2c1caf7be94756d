"""Putting a download on record, and reading the journal for it."""

import json
from datetime import timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework.exceptions import Throttled

from ..auctions.changes import changing
from ..auctions.models import Auction
from ..journal import models as journal
from ..journal.encoding import time_text
from ..market.models import User
from ..rules.procedure.notes import Downloaded
from .dossier import ENTRY_FIELDS
from .kinds import with_sealed_withheld
from .record import Entry, Record
from .shared_tables import DOWNLOADED

MEMBER_DOWNLOADS_A_MINUTE = 60  # each takes the auction's lock, and lengthens its journal for good


def record_download(auction: Auction, user: User, document: str) -> None:
    with changing(auction, user) as change:
        if user.is_trader:
            since = change.now - timedelta(minutes=1)
            recent = stored_entries(auction).filter(action=DOWNLOADED, actor=user.username, at__gt=since)
            if recent.count() >= MEMBER_DOWNLOADS_A_MINUTE:
                raise Throttled(detail=_("You have downloaded too often. Try again in a minute."))
        change.enact(Downloaded(document, user.role, user.member.code if user.member else None))
        change.only_members = set()


def overseers_record(auction: Auction) -> Record:
    """One query, so the journal is read as it stood at one moment, and sealed by what it says itself."""
    entries = read_entries(stored_entries(auction))
    return with_sealed_withheld(Record(str(auction.pk), auction.kind, auction.practice, entries))


def stored_entries(auction: Auction) -> QuerySet[journal.Entry]:
    return journal.Entry.objects.filter(auction_id=auction.pk).order_by("sequence")


def read_entries(stored: QuerySet[journal.Entry]) -> list[Entry]:
    """With nothing withheld."""
    return [
        Entry(sequence, time_text(at), action, actor, json.loads(content), *hashes)
        for sequence, at, action, actor, content, *hashes in stored.values_list(*ENTRY_FIELDS)
    ]
