"""The terms under which an auction runs, as a receipt names them."""

from functools import lru_cache
from uuid import UUID

from .chain import SETTING_THE_TERMS
from .models import Entry


class _NotStarted(Exception):
    """The terms may still be amended, so they are not remembered."""


def announced_terms(auction_id: UUID) -> str | None:
    """The content hash of the last notice. It is salted, so it tells nothing of the members that the terms list."""
    try:
        return _terms_since_the_start(auction_id)
    except _NotStarted:
        return _last_notice(auction_id)


@lru_cache(maxsize=64)
def _terms_since_the_start(auction_id: UUID) -> str | None:
    if not Entry.objects.filter(auction_id=auction_id, action="started").exists():
        raise _NotStarted
    return _last_notice(auction_id)


def _last_notice(auction_id: UUID) -> str | None:
    notices = Entry.objects.filter(auction_id=auction_id, action__in=SETTING_THE_TERMS).order_by("sequence")
    return notices.values_list("content_hash", flat=True).last()
