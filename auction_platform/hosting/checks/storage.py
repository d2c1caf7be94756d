"""The data folder: its disk, its keys and its last backup."""

import os
import shutil
from datetime import UTC, datetime
from pathlib import Path

from django.conf import settings
from django.db import connection
from django.utils.translation import gettext_lazy as _

from ...auctions.models import Auction
from ...data_folder import DataFolder
from ...journal.keys import SigningKeyError, signing_key
from ...journal.models import PublicKey
from ...journal.signatures import fingerprint
from ..findings import Finding, Findings, Verdict, good, unfit, warning

MEGABYTE = 10**6
LEAST_FREE, COMFORTABLY_FREE = 200 * MEGABYTE, 2_000 * MEGABYTE


def disk() -> Findings:
    """That of SQLite's file, or else of the data folder. PostgreSQL does not tell of its own."""
    folder = DataFolder.from_environment().path
    if connection.vendor == "sqlite":
        folder = Path(settings.DATABASES["default"]["NAME"]).parent
    try:
        free = shutil.disk_usage(folder).free
    except OSError as error:
        yield unfit(_("There is no site in %(folder)s."), _("Check --data-dir."), cause=error.strerror, folder=folder)
        return
    verdict = Verdict.WARNING
    remedy = str(_("Make room on that disk."))
    if free < LEAST_FREE:
        verdict = Verdict.UNFIT
    elif free >= COMFORTABLY_FREE:
        verdict, remedy = Verdict.GOOD, ""
    yield Finding(verdict, _("%(free)s MB are free."), remedy, {"free": free // MEGABYTE}, detail=str(folder))


def secret_and_key() -> Findings:
    folder = DataFolder.from_environment()
    secret = folder.secret
    if not folder.read_secret():
        yield unfit(_("The site has no secret."), _("Check --data-dir. `serve` makes one."))
    elif os.name == "posix" and secret.stat().st_mode & 0o077:
        yield unfit(_("Others can read the site's secret."), _("Run `chmod 600 %(file)s`."), file=secret)
    if settings.DEMO:
        text = _("This is a demo, with invented sign-ins.")
        yield warning(text, _("For a real auction, run `%(program)s serve` on a folder of its own."))
    remedy = _("Restore it, or run `%(program)s %(verb)s`.")
    try:
        key = fingerprint(signing_key().public_key())
    except SigningKeyError as error:
        yield unfit(_("The signing key cannot be used."), remedy, cause=error, verb="rotate_signing_key")
        return
    if PublicKey.objects.filter(pk=key).exists():
        yield good(_("The signing key is the one that the site publishes."))
    else:
        yield unfit(_("The signing key is not this database's."), remedy, verb="rotate_signing_key")


def backup() -> Findings:
    remedy = _("Run `%(program)s backup`.")
    try:
        taken_at = datetime.fromisoformat(DataFolder.from_environment().last_backup.read_text().strip()).astimezone(UTC)
    except (OSError, ValueError):
        yield warning(_("No backup of this data folder is known."), remedy)
        return
    when = f"{taken_at:%Y-%m-%d %H:%M} UTC"
    if PublicKey.objects.filter(created_at__gt=taken_at).exists():
        yield warning(_("The last backup, of %(when)s, lacks the signing key in use."), remedy, when=when)
    elif Auction.objects.filter(practice=False, ended_at__gt=taken_at).exists():
        yield warning(_("An auction has ended since the last backup, of %(when)s."), remedy, when=when)
    else:
        yield good(_("The last backup, of %(when)s, has the key and every auction that has ended."), when=when)
