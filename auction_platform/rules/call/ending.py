"""The random end of a call (§5-6), and the commitment that fixes it without giving it away."""

import hashlib
from collections.abc import Callable, Iterator
from datetime import UTC, datetime, timedelta

from ..reasons import Reason, gettext_noop
from .orders import cite

LAST_STRETCH = timedelta(seconds=30)  # §5
EXTENSION = timedelta(minutes=5)  # §6
GRAIN = timedelta(milliseconds=1)


def draw_end(latest_end: datetime, random_below: Callable[[int], int]) -> datetime:
    return latest_end - LAST_STRETCH + GRAIN * random_below(LAST_STRETCH // GRAIN)


def is_in_last_stretch(end: datetime, latest_end: datetime) -> bool:
    return latest_end - LAST_STRETCH <= end < latest_end


def commitment(auction_id: str, end: datetime, salt: str) -> str:
    """Without the salt, anyone could try all 30,000 ends."""
    written = end.astimezone(UTC).isoformat(timespec="microseconds")
    return hashlib.sha256(f"{auction_id} {written} {salt}".encode()).hexdigest()


def extension_faults(extra: timedelta, latest_end: datetime, now: datetime) -> Iterator[Reason]:
    """It looks only at the latest end, so that a refusal says nothing of the drawn one."""
    if extra != EXTENSION:
        yield Reason("not_five_minutes", cite("6"), gettext_noop("A call is extended by five minutes, 300 seconds."))
    if now >= latest_end - LAST_STRETCH:
        text = gettext_noop("A call can be extended only before its last 30 seconds.")
        yield Reason("too_late_to_extend", cite("5-6"), text)
