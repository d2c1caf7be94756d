"""One clock decides: the database's. A process whose own clock disagrees with it changes no auction."""

from datetime import datetime, timedelta

from django.db import OperationalError, connection
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

TOLERANCE = timedelta(milliseconds=250)
WRONG_CLOCK = _("This server's clock is wrong, so it has done nothing. Send the request again.")


class ClockDisagrees(OperationalError):
    """Like a database that does not answer: nothing was done, and another process may be able to do it."""


def offset() -> timedelta:
    """The least that this clock can be ahead of the database's, or behind it, whatever the round trip took."""
    if connection.vendor != "postgresql":
        return timedelta()
    with connection.cursor() as cursor:
        before = timezone.now()
        cursor.execute("SELECT clock_timestamp()")
        theirs: datetime = cursor.fetchone()[0]
        after = timezone.now()
    if theirs < before:
        return before - theirs
    return min(after - theirs, timedelta())


class SiteClock:
    def __init__(self) -> None:
        self.is_enforced = False  # `serve`, `demo` and `worker` enforce it
        self._error = timedelta()

    def require_agreement(self) -> None:
        if not self.is_enforced:
            return
        found = offset()
        if abs(found) > TOLERANCE:
            self._error = found
            raise ClockDisagrees(f"This process's clock is {found.total_seconds():+.2f} s from the database's.")
        self._error = timedelta()

    def now(self) -> datetime:
        """The time to tell others, so that no page counts down by a clock that is known to be wrong."""
        return timezone.now() - self._error


site_clock = SiteClock()
