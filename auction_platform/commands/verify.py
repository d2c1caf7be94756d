from collections.abc import Generator, Iterator, Sequence
from pathlib import Path

from ..reports.archive import MB, open_archive
from ..reports.change_record import verify_change_record
from ..reports.dossier import JOURNAL
from ..reports.evidence.witness_copy import DamagedCopy, WitnessCopy, read_copy
from ..reports.record import ATTENTION, NotSound
from ..reports.signed_documents import Keys, read_keys
from ..reports.verifier import MAX_ENTRY_BYTES, Held, verify_dossier, verify_held
from . import UsageError
from .clear import read_json
from .output import say

MAX_RECEIPT_FILE_BYTES = 200 * MB


def verify(
    dossier: Path | None,
    receipts: Sequence[Path],
    key_file: Path | None,
    changes: Path | None = None,
    witnesses: Sequence[Path] = (),
) -> int:
    if witnesses and dossier is None:
        raise UsageError("verify: --witness needs a dossier to hold against it")
    if changes and key_file is None:
        raise UsageError("verify: --changes needs --public-key, which the site serves at /public-key.pem")
    if dossier is None and not receipts and changes is None:
        raise UsageError("verify: give a dossier, or --receipt with --public-key")
    if dossier is None and key_file is None:
        raise UsageError("verify: receipts alone need --public-key, which the site serves at /public-key.pem")
    keys = _given_keys(key_file) if key_file else {}
    held = [(str(path), read_json(path, MAX_RECEIPT_FILE_BYTES)) for path in receipts]
    copies = [_witness_copy(path) for path in witnesses]
    change_record = read_json(changes, MAX_RECEIPT_FILE_BYTES) if changes else None

    def checks() -> Generator[str, None, str]:
        established = ""
        if dossier:
            established = yield from _dossier_checks(dossier, keys, held, copies)
        elif held:
            yield from verify_held(held, keys)
            established = "The site signed all of these, and they agree. Only a dossier shows that they are on record."
        if changes:
            yield from _change_record_checks(change_record, keys, dossier)
        return established

    return _report(checks())


def _report(checks: Generator[str, None, str]) -> int:
    """Each check as it passes, and last the first fault or what was established."""
    reminder = ""
    try:
        while True:
            line = next(checks)
            say(line)
            if line.startswith(ATTENTION):
                reminder = " Read the lines marked ATTENTION above."
    except NotSound as fault:
        say(f"NOT SOUND: {fault}")
        return 1
    except StopIteration as done:
        say(f"Sound. {done.value}{reminder}".strip())
        return 0


def _given_keys(path: Path) -> Keys:
    try:
        with path.open("rb") as file:
            keys = read_keys(file.read(MB))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    if not keys:
        raise UsageError(f"{path}: not an Ed25519 public key in PEM form")
    return keys


def _witness_copy(path: Path) -> WitnessCopy:
    try:
        return read_copy(path)
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None
    except DamagedCopy as damage:
        raise UsageError(f"{path}: {damage}") from None


def _dossier_checks(path: Path, keys: Keys, held: Held, copies: Sequence[WitnessCopy]) -> Generator[str, None, str]:
    try:
        with open_archive(path) as archive:
            return (yield from verify_dossier(archive, keys, held, copies))
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None


def _change_record_checks(saved: object, keys: Keys, dossier: Path | None) -> Iterator[str]:
    if dossier is None:
        yield from verify_change_record(saved, keys)
        return
    with open_archive(dossier) as archive:
        yield from verify_change_record(saved, keys, archive.lines(JOURNAL, MAX_ENTRY_BYTES))
