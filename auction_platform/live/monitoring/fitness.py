"""Whether this process can serve. One that cannot sends no heartbeat, and so counts as hung."""

import logging
from datetime import datetime
from time import monotonic

from ...auctions.clock import ClockDisagrees, site_clock
from ..arrivals import Arrivals, arrivals
from ..models import Fault
from . import open_files

logger = logging.getLogger(__name__)
STUCK_SECONDS = 30  # longer than any wait for the database
ADVICE = {
    Fault.CLOCK: "Its clock disagrees with the database's. Mend the clock, or stop the process.",
    Fault.FILES: "It has run out of open files. Raise its limit, and start it again.",
    Fault.STUCK: "It holds a bid that it has not answered for half a minute. Start it again.",
}


class Fitness:
    def __init__(self, waiting: Arrivals) -> None:
        self.fault = Fault.NONE
        self._arrivals = waiting
        self._oldest_stamp: datetime | None = None
        self._oldest_since = 0.0

    def check(self) -> Fault:
        fault = self._find_fault()
        if fault and fault != self.fault:
            logger.critical("This process cannot take bids. %s", ADVICE[fault])
        elif self.fault and not fault:
            logger.warning("This process takes bids again.")
        self.fault = fault
        return fault

    def _find_fault(self) -> Fault:
        if open_files.are_running_out():
            return Fault.FILES
        try:
            site_clock.require_agreement()
        except ClockDisagrees:
            return Fault.CLOCK
        if self._is_stuck():
            return Fault.STUCK
        return Fault.NONE

    def _is_stuck(self) -> bool:
        """A queue that moves is only busy, however long it is."""
        oldest = self._arrivals.oldest()
        if oldest is None or oldest != self._oldest_stamp:
            self._oldest_stamp, self._oldest_since = oldest, monotonic()
        return monotonic() - self._oldest_since > STUCK_SECONDS


fitness = Fitness(arrivals)
