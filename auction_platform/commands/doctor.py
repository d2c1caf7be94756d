"""`doctor`: whether this site is fit to hold an auction, and how to mend what is not. It changes nothing."""

import os
import threading
from typing import TYPE_CHECKING

import django
from django.core.exceptions import ImproperlyConfigured

from ..data_folder import VARIABLE

if TYPE_CHECKING:
    from ..hosting.examination import Report

FIT, NOT_FIT = 0, 1
LOADING_SECONDS = 40
UNFIT = "This site is not fit to hold an auction."


def doctor(data_dir: str) -> int:
    os.environ[VARIABLE] = data_dir
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "auction_platform.settings")
    try:
        _load_django(data_dir)
    except ImproperlyConfigured as error:
        return _give_up(f"{error}.")
    except OSError as error:
        return _give_up(f"{error.filename or data_dir}: {error.strerror}. Run this as the site's user.")
    from ..hosting.examination import Examiner

    report = Examiner().examine()
    _print(report)
    if report.is_fit:
        return FIT
    return NOT_FIT


def _load_django(data_dir: str) -> None:
    """The settings read the data folder, which may lie on a network disk that hangs."""

    def end() -> None:
        os._exit(_give_up(f"{data_dir}: the data folder does not answer."))

    limit = threading.Timer(LOADING_SECONDS, end)
    limit.start()
    try:
        django.setup()
    finally:
        limit.cancel()


def _give_up(cause: str) -> int:
    print(f"{_row('unfit', 'Settings', cause)}\n\n{UNFIT}", flush=True)
    return NOT_FIT


def _print(report: "Report") -> None:
    for subject, finding in report.findings:
        print(_row(finding.verdict, str(subject), finding.message, finding.detail, finding.advice))
    verdict = UNFIT
    if report.is_fit:
        verdict = "This site is fit to hold an auction."
    if report.warnings:
        verdict += f" Warnings: {report.warnings}."
    print(f"\n{verdict}")


def _row(verdict: str, subject: str, *texts: str) -> str:
    heading = f"{verdict:<9}{subject:<15}"
    return heading + f"\n{' ' * len(heading)}".join(text for text in texts if text)
