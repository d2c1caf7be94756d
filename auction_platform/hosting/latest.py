"""The web process's last report. A page gets it at once, and never waits for a check."""

import threading
import time

from .examination import Examiner, Report

RENEWED_AFTER_SECONDS = 30
SHOWN_FOR_SECONDS = 90


class LatestReport:
    def __init__(self, examiner: Examiner) -> None:
        self._examiner = examiner
        self._examining = threading.Lock()
        self._report: Report | None = None
        self._made_at = float("-inf")

    def get(self) -> Report | None:
        """None while there is no recent one. Asking is what has a new one made."""
        age = time.monotonic() - self._made_at
        if age > RENEWED_AFTER_SECONDS and self._examining.acquire(blocking=False):
            threading.Thread(target=self._renew, name="examination", daemon=True).start()
        if age > SHOWN_FOR_SECONDS:
            return None
        return self._report

    def _renew(self) -> None:
        try:
            self._report = self._examiner.examine()
            self._made_at = time.monotonic()
        finally:
            self._examining.release()


latest_report = LatestReport(Examiner())
