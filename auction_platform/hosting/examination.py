"""Running every check at once, under one time limit, so that a frozen part holds up nothing."""

import logging
import threading
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING

from django.core.exceptions import ImproperlyConfigured
from django.db import Error as DatabaseError
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from .checks import database, mail, processes, proxy, storage
from .findings import Finding, Findings, Verdict
from .read_only import read_only_connection

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise

logger = logging.getLogger(__name__)
TIME_LIMIT_SECONDS = 15
ABANDONED_AFTER_SECONDS = 120  # it may wait for a server that has since been replaced


@dataclass(frozen=True)
class Check:
    subject: "StrOrPromise"
    look: Callable[[], Findings]


CHECKS = (
    Check(_("Database"), database.server),
    Check(_("Standby"), database.standby),
    Check(_("Web processes"), processes.web_processes),
    Check("Redis", processes.redis),
    Check(_("Workers"), processes.workers),
    Check(_("Clocks"), processes.clocks),
    Check(_("Probe"), proxy.probe),
    Check(_("Certificate"), proxy.certificate),
    Check(_("File limits"), processes.file_limits),
    Check(_("Disk"), storage.disk),
    Check(_("Mail"), mail.mail),
    Check(_("Keys"), storage.secret_and_key),
    Check(_("Backup"), storage.backup),
)


@dataclass(frozen=True)
class Report:
    at: datetime
    findings: list[tuple["StrOrPromise", Finding]]  # each with its subject

    @property
    def is_fit(self) -> bool:
        return not any(finding.forbids_a_start for _subject, finding in self.findings)

    @property
    def warnings(self) -> int:
        return sum(finding.verdict is Verdict.WARNING for _subject, finding in self.findings)

    @property
    def worst_first(self) -> list[tuple["StrOrPromise", Finding]]:
        return sorted(self.findings, key=lambda found: list(Verdict).index(found[1].verdict))


class _Attempt(threading.Thread):
    def __init__(self, check: Check) -> None:
        super().__init__(name=f"check {check.look.__name__}", daemon=True)
        self._look = check.look
        self._found: list[Finding] = []
        self._began_at = time.monotonic()
        self.start()

    @property
    def is_worth_waiting_for(self) -> bool:
        return self.is_alive() and time.monotonic() - self._began_at < ABANDONED_AFTER_SECONDS

    def run(self) -> None:
        try:
            with read_only_connection():
                for finding in self._look():
                    self._found.append(finding)
        except DatabaseError:
            self._found.append(Finding(Verdict.UNKNOWN, _("This cannot be checked until the database is mended.")))
        except ImproperlyConfigured as error:  # such as a data folder with no secret
            self._found.append(Finding(Verdict.UNKNOWN, _("The check itself failed."), detail=str(error)))
        except Exception as error:
            logger.exception("A check failed.")
            self._found.append(Finding(Verdict.UNKNOWN, _("The check itself failed."), detail=type(error).__name__))

    def findings_by(self, deadline: float) -> list[Finding]:
        self.join(max(0, deadline - time.monotonic()))
        if not self.is_alive():
            return self._found
        text, remedy = _("No answer came in time."), _("Look for a frozen server, a full disk or a broken network.")
        return [*self._found, Finding(Verdict.UNKNOWN, text, remedy)]


class Examiner:
    def __init__(self, checks: Sequence[Check] = CHECKS, seconds: float = TIME_LIMIT_SECONDS) -> None:
        self._checks, self._seconds = checks, seconds
        self._attempts: dict[int, _Attempt] = {}

    def examine(self) -> Report:
        """A check that still hangs from the last time is waited for again, so that threads do not pile up."""
        at, deadline = timezone.now(), time.monotonic() + self._seconds
        for index, check in enumerate(self._checks):
            if index not in self._attempts or not self._attempts[index].is_worth_waiting_for:
                self._attempts[index] = _Attempt(check)
        findings = []
        for index, check in enumerate(self._checks):
            findings += [(check.subject, finding) for finding in self._attempts[index].findings_by(deadline)]
        return Report(at, findings)
