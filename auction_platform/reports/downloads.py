"""Putting a download on record, and reading the journal for it."""

import json
from collections.abc import Iterator
from datetime import timedelta

from django.db.models import QuerySet
from django.utils.translation import gettext as _
from rest_framework.exceptions import Throttled

from ..auctions.changes import changing
from ..auctions.models import Auction, Decision
from ..journal import models as journal
from ..journal.encoding import canonical, time_text
from ..market.models import Member, User
from ..rules.procedure.notes import Downloaded
from .dossier import ENTRY_FIELDS
from .kinds import with_sealed_withheld
from .record import Entry, Json, Record
from .shared_tables import DOWNLOADED

MEMBER_DOWNLOADS_A_MINUTE = 60  # each takes the auction's lock, and lengthens its journal for good


def record_download(auction: Auction, user: User, document: str) -> None:
    with changing(auction, user) as change:
        if user.is_trader:
            since = change.now - timedelta(minutes=1)
            recent = _entries(auction).filter(action=DOWNLOADED, actor=user.username, at__gt=since)
            if recent.count() >= MEMBER_DOWNLOADS_A_MINUTE:
                raise Throttled(detail=_("You have downloaded too often. Try again in a minute."))
        change.enact(Downloaded(document, user.role, user.member.code if user.member else None))
        change.only_members = set()


def overseers_record(auction: Auction) -> Record:
    """One query, so the journal is read as it stood at one moment, and sealed by what it says itself."""
    rows = _entries(auction).values_list(*ENTRY_FIELDS)
    entries = [
        Entry(sequence, time_text(at), action, actor, json.loads(content), *hashes)
        for sequence, at, action, actor, content, *hashes in rows
    ]
    return with_sealed_withheld(Record(str(auction.pk), auction.kind, auction.practice, entries))


def own_receipts(auction: Auction, member: Member) -> list[Json]:
    named = canonical({"member": member.code}).strip("{}")
    candidates = _entries(auction).filter(content__contains='"receipt":{').filter(content__contains=named)
    return [receipt for receipt in _documents(candidates, "receipt") if receipt["member"] == member.code]


def own_checkpoints(auction: Auction, member: Member) -> list[Json]:
    """They tell how many rounds there have been, which only those who take part may know."""
    if not auction.participants.filter(member=member, state=Decision.ACCEPTED).exists():
        return []
    return list(_documents(_entries(auction).filter(action="checkpoint"), "checkpoint"))


def _entries(auction: Auction) -> QuerySet[journal.Entry]:
    return journal.Entry.objects.filter(auction_id=auction.pk).order_by("sequence")


def _documents(entries: QuerySet[journal.Entry], name: str) -> Iterator[Json]:
    contents = map(json.loads, entries.values_list("content", flat=True))
    return (content[name] for content in contents if name in content)
