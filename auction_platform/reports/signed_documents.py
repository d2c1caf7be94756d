"""Public keys, and the receipts, checkpoints and manifests that they verify."""

import re
from typing import Any

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key

from ..journal.encoding import FORMAT_VERSION
from ..journal.signatures import fingerprint, is_signed_by
from .record import Json, NotSound, require

Keys = dict[str, Ed25519PublicKey]  # by fingerprint
HELD_TYPES = ("receipt", "checkpoint")
_PEM = re.compile(rb"-----BEGIN PUBLIC KEY-----[^-]*-----END PUBLIC KEY-----")


def read_keys(pem: bytes) -> Keys:
    """Empty unless the text holds Ed25519 public keys and no other."""
    try:
        # Without its zero bytes, PEM that Windows saved as UTF-16 is PEM again.
        keys = [load_pem_public_key(block) for block in _PEM.findall(pem.replace(b"\0", b""))]
    except (UnsupportedAlgorithm, ValueError):
        return {}
    usable = [key for key in keys if isinstance(key, Ed25519PublicKey)]
    return {fingerprint(key): key for key in usable} if len(usable) == len(keys) else {}


def check_signed(document: Any, document_type: str, keys: Keys) -> None:
    require(isinstance(document, dict) and document.get("type") == document_type, f"this is not a {document_type}")
    version, key = document.get("format"), keys.get(str(document.get("key")))
    require(version == FORMAT_VERSION, f"the {document_type} is in format {version}, and not in {FORMAT_VERSION}")
    if key is None:
        raise NotSound(f"the {document_type} is signed with an unknown key, {document.get('key')}")
    require(is_signed_by(key, document), f"the {document_type} does not match its signature")


def held_documents(saved: Any) -> list[Json]:
    """From one receipt or checkpoint, a bid's answer, an auction's view, a member's download, or a list of them."""
    found: list[Any] = []
    for one in saved if isinstance(saved, list) else [saved]:
        if not isinstance(one, dict) or "signature" in one:
            found.append(one)
            continue
        for name in HELD_TYPES:
            many = one.get(f"{name}s", [])
            found += [one[name]] if one.get(name) else many if isinstance(many, list) else [many]
    require(found, "it holds no receipt or checkpoint")
    for document in found:
        require(
            isinstance(document, dict) and document.get("type") in HELD_TYPES, "this is not a receipt or checkpoint"
        )
    return found
