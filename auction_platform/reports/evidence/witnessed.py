"""Holding a dossier against a witness's copy."""

from collections.abc import Iterator
from datetime import datetime, timedelta

from ..record import ATTENTION, Record, require
from ..signed_documents import Keys
from .witness_copy import Seen, WitnessCopy

PROMPT = timedelta(seconds=60)  # an entry that was seen later could have been written with hindsight


def check_witnessed(copy: WitnessCopy, record: Record, keys: Keys) -> Iterator[str]:
    require(copy.auction == record.auction, f"the witness followed another auction, {copy.auction}")
    require(copy.alarm is None, f"the witness saw history change: {copy.alarm}")
    for seen, entry in zip(copy.entries, record.entries, strict=False):
        require(
            seen.hash == entry.hash,
            f"the site has two histories: entry {entry.sequence} is {entry.action} at {entry.at} in the dossier, "
            f"and the witness was shown another, {seen.action} at {seen.at.isoformat(timespec='microseconds')}",
        )
    require(copy.keys_used <= keys.keys(), "the witness was shown the journal under a key that is not the site's")
    shared = copy.entries[: len(record.entries)]
    yield f"Witness: it saw the first {len(shared)} entries just as the dossier has them. Its key is {copy.key}."
    if later := len(copy.entries) - len(shared):
        require(_holds_its_own_download(record), f"the witness saw {later} more entries: the dossier's end is cut off")
        yield f"{ATTENTION} The witness saw {later} more entries, made after this dossier was taken."
    yield from _gaps(shared, record)


def _holds_its_own_download(record: Record) -> bool:
    """A dossier is journalled just before it is made."""
    taken_at = datetime.fromisoformat(record.entries[-1].at)
    downloads = (entry for entry in record.of("downloaded") if entry.content["document"] == "report.zip")
    return any(taken_at - datetime.fromisoformat(entry.at) <= PROMPT for entry in downloads)


def _gaps(seen: list[Seen], record: Record) -> Iterator[str]:
    """Only what happened from the start to the end matters: a witness need not be there for the announcement."""
    first = next((entry.sequence for entry in record.of("started")), len(record.entries) + 1)
    last = next((entry.sequence for entry in record.of("ended")), len(record.entries))
    if len(seen) < last:
        yield f"{ATTENTION} The witness did not see entries {len(seen) + 1} to {last}."
    numbered = enumerate(seen[first - 1 : last], start=first)
    untimely = {number: gap for number, entry in numbered if (gap := abs(entry.seen_at - entry.at)) > PROMPT}
    if untimely:
        yield (
            f"{ATTENTION} {len(untimely)} entries, from {min(untimely)} to {max(untimely)}, were seen up to "
            f"{max(untimely.values()).total_seconds():.0f} seconds from the time that they bear. "
            "The witness cannot say that they were made then."
        )
