"""What a witness saw and when: a file of signed lines, each of which names the one before."""

import json
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from ...journal.chain import NO_PREVIOUS
from ...rules.document import unique_keys
from ..archive import MB
from ..linking import linked_entry
from ..places import at
from ..record import Json, NotSound, require
from ..signed_documents import Keys, check_signed, read_keys

MAX_LINE_BYTES = 256 * MB


class DamagedCopy(Exception):
    """The file is not as a witness wrote it, which says nothing against the site."""


class CutShort(DamagedCopy):
    """The last line lacks its end, as when the power fails while it is written."""

    def __init__(self, number: int, whole: "WitnessCopy", whole_bytes: int) -> None:
        super().__init__(f"line {number} is cut short. Start the witness again, and it will mend that")
        self.whole = whole
        self.whole_bytes = whole_bytes


@dataclass(frozen=True)
class Seen:
    action: str
    at: datetime
    hash: str
    seen_at: datetime


class WitnessCopy:
    def __init__(self, heading: Json) -> None:
        self._own_keys = read_keys(heading["public_key"].encode())
        check_signed(heading, "witness", self._own_keys)
        self.auction: str = heading["auction"]
        self.key: str = heading["key"]
        self.site_keys: Keys = read_keys(heading["site_keys"].encode())
        self.last_signature: str = heading["signature"]
        self.keys_used: set[str] = set()
        self.entries: list[Seen] = []
        self.has_ended = False
        self.alarm: str | None = None

    @property
    def head(self) -> tuple[int, str]:
        if self.entries:
            return len(self.entries), self.entries[-1].hash
        return 0, NO_PREVIOUS

    def add(self, sighting: Json) -> None:
        check_signed(sighting, "sighting", self._own_keys)
        require(sighting["previous"] == self.last_signature, "a line before it has been dropped, added or moved")
        self.last_signature = sighting["signature"]
        if "site_keys" in sighting:
            self.site_keys |= read_keys(sighting["site_keys"].encode())
        elif "alarm" in sighting:
            self.alarm = f"at {sighting['seen_at']}, {sighting['alarm']}"
        else:
            seen = self.continuation(sighting, datetime.fromisoformat(sighting["seen_at"]))
            self.entries += seen
            self.keys_used.add(sighting["extract"]["key"])
            self.has_ended |= any(entry.action == "ended" for entry in seen)

    def continuation(self, page: Json, seen_at: datetime) -> list[Seen]:
        """A page of the feed. Raises NotSound unless the site signed it, and it goes on from what was seen."""
        extract = page["extract"]
        check_signed(extract, "extract", self.site_keys)
        require(extract["auction"] == self.auction, "the site answered for another auction")
        length, head = self.head
        require(extract["after"] == length, f"the journal had {length} entries, and now has {extract['after']}")
        require(extract["previous"] == head, f"entry {length} had the hash {head}, and now has {extract['previous']}")
        seen = []
        for line in page["entries"]:
            length += 1
            with at(f"entry {length}"):
                entry = linked_entry(line, self.auction, length, head)
            head = entry.hash
            seen.append(Seen(entry.action, datetime.fromisoformat(entry.at), entry.hash, seen_at))
        require((extract["length"], extract["head"]) == (length, head), "the site signed other entries than it sent")
        return seen


def read_copy(path: Path) -> WitnessCopy:
    """Raises OSError or DamagedCopy."""
    with path.open("rb") as file:
        try:
            with at("line 1"):
                copy = WitnessCopy(_parsed(file.readline(MB)))
            number = 1
            while line := file.readline(MAX_LINE_BYTES):
                number += 1
                if not line.endswith(b"\n") and _starts_a_sighting(line) and not file.read(1):
                    raise CutShort(number, copy, file.tell() - len(line))
                with at(f"line {number}"):
                    copy.add(_parsed(line))
        except NotSound as fault:
            raise DamagedCopy(f"this is no witness file, or it is damaged: {fault}") from None
    return copy


def written(document: Json) -> bytes:
    """The type comes first, by which a line that was cut short is told from other damage."""
    return json.dumps(document, separators=(",", ":")).encode() + b"\n"


def _starts_a_sighting(line: bytes) -> bool:
    start = b'{"type":"sighting"'
    return line.startswith(start) or start.startswith(line)


def _parsed(line: bytes) -> Json:
    require(line.endswith(b"\n"), "it has no end")
    document: Json = json.loads(line, object_pairs_hook=unique_keys)
    return document
