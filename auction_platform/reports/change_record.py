"""Checking the record of changes offline: its seal, its chain, and that it holds what a dossier quotes from it."""

import json
from collections.abc import Iterable, Iterator
from typing import Any

from ..journal.chain import NO_PREVIOUS, RECORD_OF_CHANGES, content_hash, entry_hash
from ..journal.encoding import canonical
from .record import Json, NotSound, require
from .signed_documents import Keys, check_signed

LINKED = ("sequence", "at", "action", "actor", "content_hash", "previous")


def verify_change_record(saved: Any, keys: Keys, journal_lines: Iterable[bytes] = ()) -> Iterator[str]:
    try:
        seal, entries = saved["seal"], saved["entries"]
        check_signed(seal, "record_of_changes", keys)
        hashes = [NO_PREVIOUS]
        for entry in entries:
            hashes.append(_checked_hash(entry, len(hashes), hashes[-1]))
        require((len(entries), hashes[-1]) == (seal["length"], seal["head"]), "it does not end where its seal says")
        quoted = _check_quotations(journal_lines, hashes)
    except NotSound as fault:
        raise NotSound(f"the record of changes: {fault}") from None
    except (AttributeError, LookupError, TypeError, ValueError):
        raise NotSound("the record of changes is not in the documented format") from None
    yield f"Record of changes: {len(entries)} entries form one signed chain, as of {seal['at']}."
    if quoted:
        yield f"The journal quotes it {quoted} times, and each quotation holds."


def _checked_hash(entry: Json, sequence: int, previous: str) -> str:
    in_place = (entry["sequence"], entry["previous"]) == (sequence, previous)
    require(in_place, f"the chain is broken at entry {sequence}")
    hashed = content_hash(entry["salt"], canonical(entry["content"]))
    link = entry_hash(auction=RECORD_OF_CHANGES, **{name: entry[name] for name in LINKED})
    require((hashed, link) == (entry["content_hash"], entry["hash"]), f"entry {sequence} has been changed")
    return link


def _check_quotations(journal_lines: Iterable[bytes], hashes: list[str]) -> int:
    count = 0
    for line in journal_lines:
        content = json.loads(line)["content"] or {}
        if "record_sequence" in content:
            sequence = content["record_sequence"]
            require(sequence < len(hashes), f"it ends before entry {sequence}, which the journal quotes")
            require(hashes[sequence] == content["record_hash"], f"entry {sequence} is not what the journal quotes")
            count += 1
    return count
