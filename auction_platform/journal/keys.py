"""The site's signing key. Its private half is a file; every public half that it ever had is in the database."""

import os
from functools import lru_cache
from pathlib import Path

from cryptography.hazmat.primitives import serialization
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey
from django.conf import settings
from django.db import transaction

from .models import PublicKey
from .private_files import create_private_file, replace_private_file
from .signatures import fingerprint, public_pem


class SigningKeyError(Exception):
    pass


def signing_key() -> Ed25519PrivateKey:
    path: Path = settings.SIGNING_KEY_FILE
    try:
        status = path.stat()
    except OSError as error:
        raise SigningKeyError(f"{path}: {error.strerror}.") from None
    if os.name == "posix" and status.st_mode & 0o077:
        raise SigningKeyError(f"{path}: others can read the signing key. Run: chmod 600 {path}")
    return _load(path, status.st_ino, status.st_mtime_ns)


@lru_cache(maxsize=1)
def _load(path: Path, *version: int) -> Ed25519PrivateKey:
    """The version makes every process pick up a rotation at once."""
    try:
        key = serialization.load_pem_private_key(path.read_bytes(), password=None)
    except (OSError, TypeError, ValueError):
        key = None
    if not isinstance(key, Ed25519PrivateKey):
        raise SigningKeyError(f"{path}: this is not a readable Ed25519 private key.")
    return key


def ensure_signing_key() -> None:
    """Make the first key. Never sign with one that this database has not published."""
    path: Path = settings.SIGNING_KEY_FILE
    if not PublicKey.objects.exists():
        create_private_file(path, _private_pem(Ed25519PrivateKey.generate()))
        _publish(signing_key())
    elif not path.exists() or not PublicKey.objects.filter(pk=fingerprint(signing_key().public_key())).exists():
        raise SigningKeyError(
            f"{path} is not this database's signing key. Restore that key, or run: auction-platform rotate_signing_key"
        )


def rotate_signing_key() -> str:
    key = Ed25519PrivateKey.generate()
    with transaction.atomic(durable=True):
        _publish(key)
    replace_private_file(settings.SIGNING_KEY_FILE, _private_pem(key))
    return fingerprint(key.public_key())


def published_keys() -> str:
    """Every public key as PEM, the newest first."""
    return "".join(PublicKey.objects.order_by("-created_at").values_list("pem", flat=True))


def _publish(key: Ed25519PrivateKey) -> None:
    public = key.public_key()
    PublicKey.objects.get_or_create(fingerprint=fingerprint(public), defaults={"pem": public_pem(public)})


def _private_pem(key: Ed25519PrivateKey) -> bytes:
    return key.private_bytes(
        serialization.Encoding.PEM, serialization.PrivateFormat.PKCS8, serialization.NoEncryption()
    )
