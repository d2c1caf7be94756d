"""Which members have an auction open, how, and when each was last seen. Heartbeats share it between processes."""

import threading
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from enum import StrEnum
from typing import Any
from uuid import UUID

from django.utils import timezone

from ...auctions.models import ENDED, Auction
from ...market.models import User
from ...rules.outages import TOLERATED_OUTAGE
from ..models import Uptime

PRESENT_SECONDS = 3
PRESENT = timedelta(seconds=PRESENT_SECONDS)
REMEMBERED = timedelta(hours=1)


class Way(StrEnum):
    ROOM = "room"
    POLLING = "polling"
    API = "api"


@dataclass(frozen=True)
class Sighting:
    way: str
    at: datetime
    is_present: bool


_lock = threading.Lock()
_last_seen: dict[UUID, dict[int, tuple[Way, datetime]]] = defaultdict(dict)  # by auction and member


def note(auction_id: UUID, member_ids: Iterable[int | None], way: Way = Way.ROOM) -> None:
    seen = way, timezone.now()
    with _lock:
        _last_seen[auction_id].update({member_id: seen for member_id in member_ids if member_id})


def note_poll(auction_id: UUID, user: User, by_token: bool = False, **signal: Any) -> None:
    note(auction_id, [user.member_id], Way.API if by_token else Way.POLLING)


def present_here() -> dict[str, dict[int, tuple[str, float]]]:
    """For the heartbeat: by auction and member, the way and the time."""
    with _lock:
        return {
            str(auction_id): {member_id: (way.value, round(at.timestamp(), 1)) for member_id, (way, at) in seen.items()}
            for auction_id, seen in _last_seen.items()
        }


def forget() -> None:
    """Whoever has not been seen for an hour, and whoever has left an auction that has ended or been erased."""
    with _lock:
        auction_ids = list(_last_seen)
    going_on = set(Auction.objects.filter(pk__in=auction_ids).exclude(status__in=ENDED).values_list("pk", flat=True))
    now = timezone.now()
    with _lock:
        for auction_id in auction_ids:
            since = now - (REMEMBERED if auction_id in going_on else PRESENT)
            kept = {member_id: seen for member_id, seen in _last_seen.pop(auction_id).items() if seen[1] >= since}
            if kept:
                _last_seen[auction_id] = kept


def sightings(auction_id: UUID) -> dict[int, Sighting]:
    """Each member's latest in the past hour, on any web process."""
    now = timezone.now()
    found: dict[int, Sighting] = {}
    runs = Uptime.objects.filter(beat_at__gte=now - REMEMBERED, present__has_key=str(auction_id))
    for present, beat_at, stopped, broken in runs.values_list("present", "beat_at", "stopped", "broken"):
        is_up = not stopped and not broken and now - beat_at <= TOLERATED_OUTAGE
        members = present[str(auction_id)]
        if not isinstance(members, dict):
            continue  # the first release listed members alone
        for member_id, (way, timestamp) in members.items():
            seen_at = datetime.fromtimestamp(timestamp, UTC)
            sighting = Sighting(way, seen_at, is_up and beat_at - seen_at <= PRESENT)
            earlier = found.get(int(member_id))
            if earlier is None or (sighting.is_present, sighting.at) > (earlier.is_present, earlier.at):
                found[int(member_id)] = sighting
    return found


def present_anywhere(auction_id: UUID) -> set[int]:
    return {member_id for member_id, sighting in sightings(auction_id).items() if sighting.is_present}
