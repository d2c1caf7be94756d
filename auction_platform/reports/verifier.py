"""Checking a dossier, and what members hold, with nothing but the public key. Each step says what it checked."""

import hashlib
import json
from collections.abc import Generator, Iterator, Sequence
from typing import Any

from ..journal.chain import NO_PREVIOUS
from ..rules.document import unique_keys
from .archive import MB, Archive
from .conclusion import conclusion
from .dossier import JOURNAL, KEYS, MANIFEST, table_files
from .entry_checks import check_entries, check_seals
from .evidence.contradictions import check_agreement
from .evidence.on_record import OnRecord
from .evidence.unknown_bids import counted_by_journal, counted_by_statements, passed_over_bids, unknown_bids
from .evidence.witness_copy import WitnessCopy
from .evidence.witnessed import check_witnessed
from .kinds import KINDS, all_tables
from .linking import linked_entry
from .places import at, read_whole
from .record import ATTENTION, Entry, NotSound, Record, require
from .signed_documents import HeldFile, Keys, check_signed, described, held_documents, read_keys

MAX_ENTRY_BYTES = 64 * MB
Held = Sequence[tuple[str, Any]]  # each file's name and its JSON


def verify_held(held: Held, keys: Keys, record: Record | None = None) -> Iterator[str]:
    files = []
    for name, saved in held:
        with at(name):
            file = HeldFile(name, held_documents(saved), _whose_download(saved))
            for document in file.documents:
                check_signed(document, document["type"], keys)
        files.append(file)
    with at("the files that you gave"):
        check_agreement(files)
    on_record = record and read_whole(record, OnRecord)
    for file in files:
        with at(file.name):
            for document in file.documents:
                where = on_record.find(document) if on_record else ""
                yield f"{file.name}: {described(document)} is genuine{where}."
    with at("the files that you gave"):
        if record:
            findings = list(unknown_bids(files, counted_by_journal(record)))
        else:
            findings = [*unknown_bids(files, counted_by_statements(files)), *passed_over_bids(files)]
        for finding in findings:
            yield f"{ATTENTION} {finding}"


def _whose_download(saved: Any) -> str | None:
    if isinstance(saved, dict) and "receipts" in saved and "member" in saved:
        return str(saved["member"])
    return None


def verify_dossier(
    archive: Archive, trusted: Keys | None, held: Held, witnesses: Sequence[WitnessCopy] = ()
) -> Generator[str, None, str]:
    """Returns what was established."""
    enclosed = read_keys(archive.small_file(KEYS))
    require(enclosed, f"{KEYS} holds no Ed25519 public key")
    keys = trusted or enclosed
    saved_manifest = archive.small_file(MANIFEST)
    with at(MANIFEST):
        manifest = json.loads(saved_manifest, object_pairs_hook=unique_keys)
        check_signed(manifest, "manifest", keys)
        require(manifest["kind"] in KINDS, f"this verifier does not know the kind of auction {manifest['kind']}")
        record = Record(manifest["auction"], manifest["kind"], manifest["practice"], [])
        hashes, end = dict(manifest["files"]), (manifest["length"], manifest["head"])
    if trusted:
        yield f"Key: {manifest['key']}, which you gave."
    for fingerprint in () if trusted else enclosed:
        yield f"Key: {fingerprint}. It came from the dossier: compare this fingerprint with the published key's."
    _check_hashes(archive, hashes, record.auction)
    yield f"Manifest: its signature holds, and so do the hashes of its {len(hashes)} files."
    record.entries.extend(_linked_entries(archive, record.auction))
    last = record.entries[-1] if record.entries else None
    require(last and (last.sequence, last.hash) == end, f"{JOURNAL} does not end where the manifest says")
    yield f"Journal: {end[0]} entries form one chain, up to {end[1]}."
    for copy in witnesses:
        with at("the witness's copy"):
            yield from check_witnessed(copy, record, keys)
    yield from check_seals(record)
    replay = yield from check_entries(record, keys)
    for departure in replay.departures:
        yield f"Departure: entry {departure.sequence}, {departure.at}: {departure.what.message}"
    yield from _check_tables(archive, record)
    if held:
        yield from verify_held(held, keys, record)
    practice = "practice auction" if record.practice else "auction"
    yield f"This is the record of {practice} {record.auction} ({record.status}) as of {record.entries[-1].at}."
    with at(JOURNAL):
        return conclusion(record, replay)


def _check_hashes(archive: Archive, hashes: dict[str, str], auction: str) -> None:
    for name in sorted(archive.names - {*hashes, MANIFEST}):
        raise NotSound(f"{name} is in the zip and not in the manifest")
    for name, listed in hashes.items():
        digest = hashlib.sha256()
        with archive.open(name) as file:
            while chunk := file.read(MB // 16):
                digest.update(chunk)
        if digest.hexdigest() == listed:
            continue
        if name == JOURNAL:
            with at(f"{JOURNAL} has been changed"):
                list(_linked_entries(archive, auction))  # to name the entry, where that can be told
        raise NotSound(f"{name} has been changed: its hash is not the one in the manifest")


def _linked_entries(archive: Archive, auction: str) -> Iterator[Entry]:
    previous = NO_PREVIOUS
    for sequence, line in enumerate(archive.lines(JOURNAL, MAX_ENTRY_BYTES), start=1):
        with at(f"{JOURNAL}, entry {sequence}"):
            entry = linked_entry(json.loads(line, object_pairs_hook=unique_keys), auction, sequence, previous)
        previous = entry.hash
        yield entry


def _check_tables(archive: Archive, record: Record) -> Iterator[str]:
    tables = read_whole(record, all_tables)
    expected = {JOURNAL, KEYS, MANIFEST}
    for name, lines in table_files(tables):
        expected.add(name)
        with archive.open(name) as file, at(name):
            for number, line in enumerate(lines, start=1):
                require(file.read(len(line)) == line, f"row {number} is not what the journal gives")
            require(not file.read(1), "it has more rows than the journal gives")
    for name in sorted(archive.names - expected):
        raise NotSound(f"{name} is no part of a dossier")
    yield f"Tables: all {len(tables)} were made again from the journal, and both files of each are the same."
