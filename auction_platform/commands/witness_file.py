"""The witness's key, and the file to which it adds what it sees."""

import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from datetime import UTC, datetime
from pathlib import Path
from typing import BinaryIO

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey

from ..journal.encoding import time_text
from ..journal.private_files import create_private_file, replace_private_file
from ..journal.signatures import fingerprint, public_pem, signed
from ..reports.evidence.witness_copy import CutShort, DamagedCopy, WitnessCopy, read_copy, written
from ..reports.record import Json
from . import UsageError
from .output import say


class WitnessFile:
    def __init__(self, file: BinaryIO, key: Ed25519PrivateKey, copy: WitnessCopy) -> None:
        self._file = file
        self._key = key
        self.copy = copy

    def add(self, seen: Json) -> None:
        fields = {"auction": self.copy.auction, "seen_at": _now(), "previous": self.copy.last_signature}
        sighting = signed(self._key, "sighting", {**fields, **seen})
        self.copy.add(sighting)
        self._file.write(written(sighting))
        self._file.flush()
        os.fsync(self._file.fileno())


def is_begun(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def begin(path: Path, key_file: Path, auction: str, site: str, site_keys: str) -> None:
    pem = Ed25519PrivateKey.generate().private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
    with naming(key_file):
        create_private_file(key_file, pem)
    key = _read_key(key_file)
    heading = {"auction": auction, "site": site, "site_keys": site_keys, "seen_at": _now()}
    replace_private_file(path, written(signed(key, "witness", {**heading, "public_key": public_pem(key.public_key())})))


@contextmanager
def continued(path: Path, key_file: Path, auction: str) -> Iterator[WitnessFile]:
    with path.open("ab") as file:
        _lock(file, path)
        whole_bytes = None
        try:
            copy = read_copy(path)
        except CutShort as cut:
            copy, whole_bytes = cut.whole, cut.whole_bytes
        except DamagedCopy as damage:
            raise UsageError(f"{path}: {damage}") from None
        if copy.auction != auction:
            raise UsageError(f"{path}: this is the copy of another auction, {copy.auction}")
        key = _read_key(key_file)
        if fingerprint(key.public_key()) != copy.key:
            raise UsageError(f"{key_file}: this is not the key that signed {path}")
        if whole_bytes:
            file.truncate(whole_bytes)
            say(f"The last line of {path} was cut short. Its entries are asked for again.")
        yield WitnessFile(file, key, copy)


@contextmanager
def naming(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise UsageError(f"{path}: {error.strerror}") from None


def _read_key(path: Path) -> Ed25519PrivateKey:
    with naming(path):
        pem = path.read_bytes()
    try:
        key = serialization.load_pem_private_key(pem, password=None)
    except (TypeError, UnsupportedAlgorithm, ValueError):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise UsageError(f"{path}: not an Ed25519 private key in PEM form, without a password")
    return key


def _lock(file: BinaryIO, path: Path) -> None:
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise UsageError(f"{path}: another witness is writing to this file") from None


def _now() -> str:
    return time_text(datetime.now(UTC))
