"""Ed25519 signatures on JSON documents. It needs no Django, so that the verifier can use it."""

import hashlib
from collections.abc import Mapping
from typing import Any

from cryptography.exceptions import InvalidSignature
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PrivateKey, Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import Encoding, PublicFormat

from .encoding import FORMAT_VERSION, canonical


def fingerprint(key: Ed25519PublicKey) -> str:
    return hashlib.sha256(key.public_bytes_raw()).hexdigest()


def public_pem(key: Ed25519PublicKey) -> str:
    return key.public_bytes(Encoding.PEM, PublicFormat.SubjectPublicKeyInfo).decode()


def signed(key: Ed25519PrivateKey, document_type: str, fields: Mapping[str, Any]) -> dict[str, Any]:
    document = {"type": document_type, "format": FORMAT_VERSION, **fields, "key": fingerprint(key.public_key())}
    return {**document, "signature": key.sign(canonical(document).encode()).hex()}


def is_signed_by(key: Ed25519PublicKey, document: Mapping[str, Any]) -> bool:
    unsigned = {name: value for name, value in document.items() if name != "signature"}
    try:
        key.verify(bytes.fromhex(document["signature"]), canonical(unsigned).encode())
    except (InvalidSignature, KeyError, TypeError, ValueError):
        return False
    return True
