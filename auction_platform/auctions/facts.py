"""What an auction's row tells the guards in `rules`."""

from functools import cache

from ..market.models import trading_calendar
from ..rules.procedure.facts import EDITION, Facts
from .clock import site_clock
from .models import Auction


def common_facts(auction: Auction) -> Facts:
    """A snapshot: it does not follow later changes to the row."""
    return Facts(
        now=site_clock.now(),
        practice=auction.practice,
        supervised=auction.supervised,
        starts_at=auction.starts_at,
        calendar=cache(trading_calendar),
        edition=EDITION,  # an older auction adopts it with its next entry
        status=auction.status,
        announced_at=auction.announced_at,
        postponed_to=auction.postponed_to,
        round=auction.round or 0,
        phase=auction.phase,
        phase_started_at=auction.phase_started_at,
        phase_ends_at=auction.phase_ends_at,
        periods=auction.periods,
        suspended_at=auction.suspended_at,
        trouble_at=auction.trouble_at,
        resumes_at=auction.resumes_at,
    )
