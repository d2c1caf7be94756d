"""Checking a dossier, and what members hold, with nothing but the public key. Each step says what it checked."""

import hashlib
import json
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ..journal.chain import NO_PREVIOUS, content_hash, entry_hash
from ..journal.encoding import canonical
from ..rules.cur.soundness import UnsoundResult
from ..rules.document import unique_keys
from .archive import MB, Archive
from .dossier import ENTRY_FIELDS, JOURNAL, KEYS, MANIFEST, table_files
from .kinds import KINDS, all_tables
from .record import Entry, Json, NotSound, Record, require
from .signed_documents import Keys, check_signed, held_documents, read_keys
from .trade_checks import check_amounts_and_dates, check_fills

MAX_ENTRY_BYTES = 64 * MB
Held = Sequence[tuple[str, Any]]  # each file's name and its JSON
_MALFORMED = (ArithmeticError, AttributeError, LookupError, RecursionError, TypeError, ValueError, UnsoundResult)


@contextmanager
def _at(place: str) -> Iterator[None]:
    """Names the place of a fault. Whoever holds a key can sign anything, so no shape is taken for granted."""
    try:
        yield
    except NotSound as fault:
        raise NotSound(f"{place}: {fault}") from None
    except _MALFORMED as error:
        raise NotSound(f"{place}: this is not in the documented format ({type(error).__name__}: {error})") from None


def verify_held(held: Held, keys: Keys, record: Record | None = None) -> Iterator[str]:
    recorded = _recorded_documents(record) if record else {}
    for name, saved in held:
        with _at(name):
            for document in held_documents(saved):
                check_signed(document, document["type"], keys)
                where = _find(document, record, recorded) if record else ""
                yield f"{name}: {_described(document)} is genuine{where}."


def verify_dossier(archive: Archive, trusted: Keys | None, held: Held) -> Iterator[str]:
    enclosed = read_keys(archive.small_file(KEYS))
    require(enclosed, f"{KEYS} holds no Ed25519 public key")
    keys = trusted or enclosed
    saved_manifest = archive.small_file(MANIFEST)
    with _at(MANIFEST):
        manifest = json.loads(saved_manifest, object_pairs_hook=unique_keys)
        check_signed(manifest, "manifest", keys)
        require(manifest["kind"] in KINDS, f"this verifier does not know the kind of auction {manifest['kind']}")
        record = Record(manifest["auction"], manifest["kind"], manifest["practice"], [])
        hashes, end = dict(manifest["files"]), (manifest["length"], manifest["head"])
    if trusted:
        yield f"Key: {manifest['key']}, which you gave."
    for fingerprint in () if trusted else enclosed:
        yield f"Key: {fingerprint}. It came from the dossier: compare this fingerprint with the published key's."
    _check_hashes(archive, hashes)
    yield f"Manifest: its signature holds, and so do the hashes of its {len(hashes)} files."
    record.entries.extend(_linked_entries(archive, record.auction))
    last = record.entries[-1] if record.entries else None
    require(last and (last.sequence, last.hash) == end, f"{JOURNAL} does not end where the manifest says")
    yield f"Journal: {end[0]} entries form one chain, up to {end[1]}."
    yield from _check_seals(record)
    yield from _check_entries(record, keys)
    yield from _check_tables(archive, record)
    yield from verify_held(held, keys, record)
    practice = "practice auction" if record.practice else "auction"
    yield f"This is the record of {practice} {record.auction} ({record.status}) as of {record.entries[-1].at}."


def _check_hashes(archive: Archive, hashes: dict[str, str]) -> None:
    for name in sorted(archive.names - {*hashes, MANIFEST}):
        raise NotSound(f"{name} is in the zip and not in the manifest")
    for name, listed in hashes.items():
        digest = hashlib.sha256()
        with archive.open(name) as file:
            while chunk := file.read(MB // 16):
                digest.update(chunk)
        require(digest.hexdigest() == listed, f"{name} has been changed: its hash is not the one in the manifest")


def _linked_entries(archive: Archive, auction: str) -> Iterator[Entry]:
    previous = NO_PREVIOUS
    for sequence, line in enumerate(archive.lines(JOURNAL, MAX_ENTRY_BYTES), start=1):
        with _at(f"{JOURNAL}, line {sequence}"):
            read = json.loads(line, object_pairs_hook=unique_keys)
            if read["salt"] is None and read["content"] is None:
                read["content"] = read.pop("outline")
            else:
                require(re.fullmatch("[0-9a-f]{32}", read["salt"]), "the salt is not 32 hexadecimal digits")
                hashed = content_hash(read["salt"], canonical(read["content"]))
                require(hashed == read["content_hash"], "the content has been changed: it does not match its hash")
            entry = Entry(**read)
            require(isinstance(entry.content, dict), "the content is not an object")
            require(
                (entry.sequence, entry.previous) == (sequence, previous),
                "the chain is broken: an entry has been dropped, added or moved",
            )
            linked = {name: read[name] for name in ENTRY_FIELDS if name not in ("content", "salt", "hash")}
            require(entry_hash(auction=auction, **linked) == entry.hash, "the entry does not match its hash")
        previous = entry.hash
        yield entry


def _check_seals(record: Record) -> Iterator[str]:
    kind, withheld = KINDS[record.kind], [entry for entry in record.entries if entry.withheld]
    with _at(JOURNAL):
        sealed = kind.sealed(record) if withheld else set()
    for entry in withheld:
        with _at(_place(entry)):
            require(entry.sequence in sealed, "its content is withheld, and the rules do not seal it")
            require(kind.outline(entry.content) == entry.content, "its outline is not that of a sealed bid")
    if withheld:
        yield f"Sealed: {len(withheld)} withheld, as the rules require. Their content is not checked."


def _check_entries(record: Record, keys: Keys) -> Iterator[str]:
    with _at(JOURNAL):
        require(record.terms.get("practice", record.practice) == record.practice, "the manifest misstates practice")
        replay = KINDS[record.kind].replay(record)
    signatures: Counter[str] = Counter()
    receipt_ids: set[str] = set()
    trades: list[Json] = []
    for entry in record.entries:
        with _at(_place(entry)):
            if receipt := entry.content.get("receipt"):
                require(receipt["id"] not in receipt_ids, "this receipt is in the journal twice")
                receipt_ids.add(receipt["id"])
            signatures.update(_checked_signatures(entry, record, keys))
            replay.read(entry)
            if entry.action == "trades_made":
                check_amounts_and_dates(entry, KINDS[record.kind].dated_at(entry))
                trades += entry.content["trades"]
            if entry.action in ("trades_made", "ended"):
                check_fills(trades, [] if record.practice else replay.fills())
    yield f"Signatures: {signatures['receipt']} on receipts and {signatures['checkpoint']} on checkpoints hold."
    yield from replay.checked()
    yield f"Trades: {len(trades)}, each as the results call for, with the right volume, value and fees."


def _checked_signatures(entry: Entry, record: Record, keys: Keys) -> Iterator[str]:
    for name in ("receipt", "checkpoint"):
        if name in entry.content and not entry.withheld:
            document = entry.content[name]
            check_signed(document, name, keys)
            of_this = (document["auction"], document["practice"]) == (record.auction, record.practice)
            require(of_this, f"the {name} belongs to another auction")
            require(name == "receipt" or document["head"] == entry.previous, "the checkpoint signs another history")
            yield name


def _check_tables(archive: Archive, record: Record) -> Iterator[str]:
    with _at(JOURNAL):
        tables = all_tables(record)
    expected = {JOURNAL, KEYS, MANIFEST}
    for name, lines in table_files(tables):
        expected.add(name)
        with archive.open(name) as file, _at(name):
            for number, line in enumerate(lines, start=1):
                require(file.read(len(line)) == line, f"row {number} is not what the journal gives")
            require(not file.read(1), "it has more rows than the journal gives")
    for name in sorted(archive.names - expected):
        raise NotSound(f"{name} is no part of a dossier")
    yield f"Tables: all {len(tables)} were made again from the journal, and both files of each are the same."


def _identity(document: Json) -> str:
    return str(document["id"] if "id" in document else document["head"])


def _recorded_documents(record: Record) -> dict[str, Entry]:
    return {
        _identity(entry.content[name]): entry
        for entry in record.entries
        for name in ("receipt", "checkpoint")
        if name in entry.content
    }


def _find(document: Json, record: Record, recorded: dict[str, Entry]) -> str:
    what, name = _described(document), document["type"]
    require(document["auction"] == record.auction, f"{what} belongs to another auction, {document['auction']}")
    entry = recorded.get(_identity(document))
    if entry is None:
        later = document["at" if name == "checkpoint" else "arrived_at"] > record.entries[-1].at
        cause = "the dossier is older than it, or its end is cut off" if later else "the record has been rewritten"
        raise NotSound(f"{what} is genuine and is not in the journal: {cause}")
    as_held = {**entry.content, name: document}
    same = (KINDS[record.kind].outline(as_held) if entry.withheld else as_held) == entry.content
    require(same, f"{what} is genuine and differs from entry {entry.sequence}: the record has been rewritten")
    return f", and is entry {entry.sequence} of the journal{', whose content is sealed' if entry.withheld else ''}"


def _described(document: Json) -> str:
    practice = "practice " if document["practice"] else ""
    if document["type"] == "checkpoint":
        which = (
            "of the end"
            if document["final"]
            else f"of round {document['round']}"
            if document["round"]
            else "of the call"
        )
        return f"the {practice}checkpoint {which} ({document['at']})"
    return f"{practice}receipt {document['id']} ({document['member']}, {document['status']}, {document['arrived_at']})"


def _place(entry: Entry) -> str:
    return f"journal entry {entry.sequence} ({entry.action})"
