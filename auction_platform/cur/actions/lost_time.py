"""Our outage does not use up the time for complaints (§49b)."""

from datetime import datetime
from math import ceil

from django.utils.translation import gettext_noop

from ...auctions.changes import Change
from ...auctions.lifecycle import lengthen
from ...auctions.messaging import notify
from ...auctions.models import Status
from ...live.clock.closing import outage_began
from ...live.monitoring.heartbeat import uptimes_since
from ...rules import outages
from ...rules.cur.phases import Phase
from ..models import CurAuction


def trouble_began(auction: CurAuction, now: datetime) -> datetime | None:
    """When the platform began to fail, in a post-validation that hears complaints."""
    start, end = auction.phase_started_at, auction.phase_ends_at
    if auction.phase != Phase.POST_VALIDATION or not auction.supervised or not start or not end or start == end:
        return None
    return outage_began(start, min(end, now), now)


def site_is_up(now: datetime) -> bool:
    return any(not uptime.stopped and not uptime.has_failed(now) for uptime in uptimes_since(now))


def give_back_lost_time(change: Change[CurAuction]) -> bool:
    """Call it before anything that the end of post-validation would refuse. True if the phase was made longer."""
    auction, end = change.auction, change.auction.phase_ends_at
    if auction.status != Status.RUNNING or end is None or change.now < end:
        return False
    trouble_at = trouble_began(auction, change.now)
    if trouble_at is None:
        return False
    length = outages.resumed_length(end - trouble_at, auction.length_of(Phase.POST_VALIDATION))
    seconds = ceil(length.total_seconds())
    lengthen(change, seconds, reason="", cause="outage")
    auction.phase_started_at = change.now  # so that the same outage is not counted again
    headline = gettext_noop("The platform could not be reached, so post-validation runs for %(seconds)s seconds more.")
    notify(change, headline, seconds=seconds)
    return True
