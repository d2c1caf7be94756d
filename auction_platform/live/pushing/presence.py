"""Which members have an auction open, by socket or by polling. Heartbeats share it between processes."""

import threading
import time
from collections import defaultdict
from collections.abc import Iterable
from typing import Any
from uuid import UUID

from django.utils import timezone

from ...market.models import User
from ...rules.outages import TOLERATED_OUTAGE
from ..models import Uptime

PRESENT_SECONDS = 3
_lock = threading.Lock()
_last_seen: dict[tuple[UUID, int], float] = {}


def note(auction_id: UUID, member_ids: Iterable[int | None]) -> None:
    now = time.monotonic()
    with _lock:
        _last_seen.update({(auction_id, member_id): now for member_id in member_ids if member_id})


def note_poll(auction_id: UUID, user: User, **signal: Any) -> None:
    note(auction_id, [user.member_id])


def present_here() -> dict[str, list[int]]:
    since = time.monotonic() - PRESENT_SECONDS
    found = defaultdict(list)
    with _lock:
        for (auction_id, member_id), seen in list(_last_seen.items()):
            if seen < since:
                del _last_seen[auction_id, member_id]
            else:
                found[str(auction_id)].append(member_id)
    return found


def present_anywhere(auction_id: UUID) -> set[int]:
    up = Uptime.objects.filter(beat_at__gte=timezone.now() - TOLERATED_OUTAGE, stopped=False, broken=False)
    return {member_id for one in up.values_list("present", flat=True) for member_id in one.get(str(auction_id), ())}
