"""The journal as it grows, for the regulator's witness. It takes no lock and writes nothing."""

from uuid import UUID

from django.utils import timezone
from django.utils.translation import gettext as _
from drf_spectacular.utils import extend_schema
from rest_framework import serializers
from rest_framework.exceptions import PermissionDenied
from rest_framework.request import Request
from rest_framework.response import Response
from rest_framework.views import APIView

from ...access.authentication import signed_in
from ...auctions.errors import ERRORS
from ...auctions.kinds import find
from ...auctions.models import Auction
from ...journal.chain import NO_PREVIOUS
from ...journal.encoding import time_text
from ...journal.keys import signing_key
from ...journal.signatures import signed
from ...live.pushing.witnesses import note_witness
from ...market.models import Role
from ..dossier import ENTRY_FIELDS
from ..downloads import read_entries, stored_entries
from ..kinds import KINDS
from ..record import Entry, Json, Record

ENTRIES_AT_ONCE = 500


class FeedQuery(serializers.Serializer):
    after = serializers.IntegerField(
        min_value=0, max_value=2**31 - 1, default=0, help_text="The last entry that the caller has."
    )


class JournalFeed(APIView):
    @extend_schema(operation_id="auctions_journal", parameters=[FeedQuery], responses={200: dict, **ERRORS})
    def get(self, request: Request, id: UUID) -> Response:
        """The next entries of the journal, with bids as hashes, and the site's signature on them."""
        user = signed_in(request)
        auction = find(Auction, user, id)
        if user.role != Role.REGULATOR:
            raise PermissionDenied(_("Only the regulator can follow the journal."))
        query = FeedQuery(data=request.query_params)
        query.is_valid(raise_exception=True)
        note_witness(auction.pk, user.pk)
        return Response(_page(auction, query.validated_data["after"]))


def _page(auction: Auction, asked_after: int) -> Json:
    stored = stored_entries(auction)
    known = stored.filter(sequence__lte=asked_after).values_list("sequence", "hash").last()
    after, previous = known or (0, NO_PREVIOUS)
    entries = read_entries(stored.filter(sequence__gt=after)[:ENTRIES_AT_ONCE])
    sealed = _sealed_among(auction, entries)
    extract = {
        "auction": str(auction.pk),
        "practice": auction.practice,
        "at": time_text(timezone.now()),
        "after": after,
        "previous": previous,
        "length": after,
        "head": previous,
    }
    if entries:
        extract.update(length=entries[-1].sequence, head=entries[-1].hash)
    lines = [_line(entry, entry.sequence in sealed) for entry in entries]
    return {"extract": signed(signing_key(), "extract", extract), "entries": lines}


def _sealed_among(auction: Auction, entries: list[Entry]) -> set[int]:
    """Judged by these entries and the terms alone. Other entries could only unseal, so nothing shows too early."""
    if not entries:
        return set()
    announcement = read_entries(stored_entries(auction).filter(action="announced")[:1])
    judged = sorted({entry.sequence: entry for entry in announcement + entries}.items())
    record = Record(str(auction.pk), auction.kind, auction.practice, [entry for _sequence, entry in judged])
    return KINDS[auction.kind].sealed(record)


def _line(entry: Entry, is_sealed: bool) -> Json:
    line = {name: getattr(entry, name) for name in ENTRY_FIELDS}
    if is_sealed:
        line.update(content=None, salt=None)
    return line
