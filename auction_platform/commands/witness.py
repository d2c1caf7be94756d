"""Following an auction's journal from the regulator's own machine, and signing what was seen and when."""

import os
import sys
from collections import Counter
from datetime import UTC, datetime
from pathlib import Path
from time import sleep
from uuid import UUID

from ..reports.places import at
from ..reports.record import Json, NotSound
from ..reports.signed_documents import check_signed, read_keys
from . import UsageError, witness_file
from .feed_client import FeedClient, UnknownAuction, Unreachable
from .output import say
from .witness_file import WitnessFile

POLL_SECONDS = 1


def witness(url: str, auction: UUID, out: Path, key_file: Path | None) -> int:
    site = FeedClient(url, auction, os.environ.get("AUCTION_TOKEN", "").strip())
    key_file = key_file or Path(f"{out}.key")
    if key_file.resolve() == out.resolve():
        raise UsageError("witness: --out and --key name the same file")
    with witness_file.naming(out):
        if not witness_file.is_begun(out):
            witness_file.begin(out, key_file, str(auction), site.url, _first_contact(site))
        with witness_file.continued(out, key_file, str(auction)) as file:
            say(f"Following auction {auction} from entry {len(file.copy.entries) + 1}, with the key {file.copy.key}.")
            for fingerprint in file.copy.site_keys:
                say(f"The site's key: {fingerprint}.")
            alarm = _follow(site, file)
    if alarm:
        for stream in (sys.stdout, sys.stderr):
            say(f"HISTORY CHANGED: {alarm}. Keep {out}: it is the evidence.", stream)
        return 1
    length, head = file.copy.head
    say(f"The auction has ended. {out} holds {length} entries, up to {head}.")
    return 0


def _first_contact(site: FeedClient) -> str:
    """The site's keys. Whoever starts a witness learns at once of a wrong address, token or auction."""
    try:
        site_keys = site.public_keys()
        site.page(0)
    except UnknownAuction as unknown:
        raise UsageError(f"witness: {unknown}") from None
    except Unreachable as cause:
        raise UsageError(f"witness: {site.url} does not answer as an auction site: {cause}") from None
    return site_keys


def _follow(site: FeedClient, file: WitnessFile) -> str | None:
    """Until the auction ends, or there is an alarm to return."""
    copy = file.copy
    is_connected = True
    while copy.alarm is None:
        try:
            page = _signed_page(site, file)
        except UnknownAuction as unknown:
            return f"{unknown}, of which it had shown {len(copy.entries)} entries"
        except Unreachable as cause:
            if copy.has_ended:
                return None
            if is_connected:
                say(f"{_clock()} The connection is lost ({cause}). Trying again every second.")
            is_connected = False
            sleep(POLL_SECONDS)
            continue
        if not is_connected:
            say(f"{_clock()} The connection is back.")
        is_connected = True
        _note(page, file)
        if page["entries"] and not copy.has_ended:
            sleep(POLL_SECONDS / 10)  # more may be waiting
        elif not copy.has_ended:
            sleep(POLL_SECONDS)
        elif not page["entries"]:
            break
    return copy.alarm


def _signed_page(site: FeedClient, file: WitnessFile) -> Json:
    """What the site has not signed may come from anyone on the way, and is no evidence against it."""
    page = site.page(len(file.copy.entries))
    fingerprint = str(page["extract"].get("key"))
    if fingerprint not in file.copy.site_keys:
        site_keys = site.public_keys()
        if fingerprint in read_keys(site_keys.encode()):
            file.add({"site_keys": site_keys})
            say(f"{_clock()} ATTENTION: the site now signs with another key, {fingerprint}.")
    try:
        with at("the answer"):
            check_signed(page["extract"], "extract", file.copy.site_keys)
    except NotSound as fault:
        raise Unreachable(str(fault)) from None
    return page


def _note(page: Json, file: WitnessFile) -> None:
    try:
        with at("the site's journal"):
            seen = file.copy.continuation(page, datetime.now(UTC))
    except NotSound as fault:
        file.add({"alarm": str(fault), "extract": page["extract"]})
        return
    if seen:
        file.add(page)
        actions = ", ".join(f"{count} {action}" for action, count in Counter(entry.action for entry in seen).items())
        say(f"{_clock()} Up to entry {len(file.copy.entries)}: {actions}.")


def _clock() -> str:
    return f"{datetime.now(UTC):%H:%M:%S} UTC"
