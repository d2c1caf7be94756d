"""The terms under which an auction runs, as a receipt names them."""

from contextlib import suppress
from functools import lru_cache
from uuid import UUID

from .models import Entry


def announced_terms(auction_id: UUID) -> str | None:
    """The content hash of the announcement. It is salted, so it tells nothing of the members that the terms list."""
    with suppress(IndexError):
        return _first_announcement(auction_id)
    return None


@lru_cache(maxsize=64)
def _first_announcement(auction_id: UUID) -> str:
    """Raises while there is none, so that only a lasting answer is remembered."""
    announcements = Entry.objects.filter(auction_id=auction_id, action="announced").order_by("sequence")
    return announcements.values_list("content_hash", flat=True)[0]
