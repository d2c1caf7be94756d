"""report.zip: the journal, the tables made from it, the public keys, and a signed manifest of them all."""

import hashlib
import io
import json
from collections.abc import Iterable, Iterator
from dataclasses import fields
from datetime import datetime
from zipfile import ZIP_DEFLATED, ZipFile, ZipInfo

from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ..journal.encoding import FORMAT_VERSION, canonical
from ..journal.signatures import signed
from .kinds import KINDS
from .record import Entry, Record
from .signed_documents import EXTENDED_FORMAT
from .table_files import csv_lines, json_lines
from .tables import Tables

MANIFEST, JOURNAL, KEYS = "manifest.json", "journal.jsonl", "public-keys.pem"
ENTRY_FIELDS = tuple(field.name for field in fields(Entry))
Files = Iterable[tuple[str, Iterable[bytes]]]


def table_files(tables: Tables) -> Files:
    for name, table in tables.items():
        yield f"{name}.csv", csv_lines(table)
        yield f"{name}.json", json_lines(table)


def journal_lines(record: Record) -> Iterator[bytes]:
    for entry in record.entries:
        line = {name: getattr(entry, name) for name in ENTRY_FIELDS}
        if entry.withheld:
            line.update(content=None, outline=entry.content)
        yield f"{canonical(line)}\n".encode()


def format_of(record: Record) -> int:
    """A verifier of format 1 must say that it cannot read what it would wrongly call unsound."""
    events = KINDS[record.kind].replay.guards
    has_unskippable = any(record.of(*(event.action for event in events if not event.skippable)))
    withheld = {entry.action for entry in record.entries if entry.withheld}
    withholds_more = withheld - {"bid", "order"} or (withheld and record.terms.get("blind_validation"))
    return EXTENDED_FORMAT if has_unskippable or withholds_more else FORMAT_VERSION


def dossier(record: Record, tables: Tables, key: Ed25519PrivateKey, public_keys: str) -> bytes:
    files = [(JOURNAL, journal_lines(record)), (KEYS, [public_keys.encode()]), *table_files(tables)]
    last, hashes, output = record.entries[-1], {}, io.BytesIO()
    stamp = datetime.fromisoformat(last.at).timetuple()[:6]
    with ZipFile(output, "w") as archive:
        for name, lines in files:
            hashes[name] = _add(archive, ZipInfo(name, stamp), lines)
        about = {"auction": record.auction, "kind": record.kind, "practice": record.practice, "at": last.at}
        about["format"] = format_of(record)
        manifest = signed(key, "manifest", {**about, "length": last.sequence, "head": last.hash, "files": hashes})
        _add(archive, ZipInfo(MANIFEST, stamp), [json.dumps(manifest, indent=1).encode(), b"\n"])
    return output.getvalue()


def _add(archive: ZipFile, member: ZipInfo, lines: Iterable[bytes]) -> str:
    member.compress_type, member.external_attr = ZIP_DEFLATED, 0o644 << 16
    digest = hashlib.sha256()
    with archive.open(member, "w") as file:
        for line in lines:
            digest.update(line)
            file.write(line)
    return digest.hexdigest()
