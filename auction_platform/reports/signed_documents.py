"""Public keys, and the receipts, checkpoints, statements and manifests that they verify."""

import re
from dataclasses import dataclass
from typing import Any

from cryptography.exceptions import UnsupportedAlgorithm
from cryptography.hazmat.primitives.asymmetric.ed25519 import Ed25519PublicKey
from cryptography.hazmat.primitives.serialization import load_pem_public_key

from ..journal.encoding import FORMAT_VERSION
from ..journal.signatures import fingerprint, is_signed_by
from .record import Json, NotSound, require

Keys = dict[str, Ed25519PublicKey]  # by fingerprint
HELD_TYPES = ("receipt", "checkpoint", "statement")
# A manifest says this when a verifier of format 1 would reach a wrong answer by skipping what it does not know.
EXTENDED_FORMAT = 2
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
    is_known = version == FORMAT_VERSION or (document_type, version) == ("manifest", EXTENDED_FORMAT)
    require(is_known, f"the {document_type} is in format {version!r}, which this verifier cannot read")
    if key is None:
        raise NotSound(f"the {document_type} is signed with an unknown key, {document.get('key')}")
    require(is_signed_by(key, document), f"the {document_type} does not match its signature")


@dataclass(frozen=True)
class HeldFile:
    name: str
    documents: list[Json]
    member: str | None  # whose whole download it is, if it is one


def held_documents(saved: Any) -> list[Json]:
    """From one signed document, a bid's answer, a view, a member's download, the public results, or a list of them."""
    found = _documents_in(saved)
    require(found, "it holds no receipt, checkpoint or statement")
    for document in found:
        is_held = isinstance(document, dict) and document.get("type") in HELD_TYPES
        require(is_held, "this is not a receipt or checkpoint, nor a statement")
    return found


def _documents_in(saved: Any) -> list[Any]:
    if isinstance(saved, list):
        return [document for part in saved for document in _documents_in(part)]
    if not isinstance(saved, dict) or "signature" in saved:
        return [saved]
    names = (*HELD_TYPES, *(f"{name}s" for name in HELD_TYPES), "answers", "rows")
    return _documents_in([saved[name] for name in names if saved.get(name)])


def own_fields(document: Json) -> Json:
    """What it says, whichever of the site's keys signed it."""
    return {name: value for name, value in document.items() if name not in ("type", "format", "key", "signature")}


def described(document: Json) -> str:
    name = document["type"]
    if document["practice"]:
        name = f"practice {name}"
    if document["type"] == "receipt":
        return f"{name} {document['id']} ({document['member']}, {document['status']}, {document['arrived_at']})"
    if document["type"] == "statement" and document["member"] is None:
        return f"the {name} of the public result"
    occasion = "the call"
    if document.get("final"):
        occasion = "the end"
    elif document["round"]:
        occasion = f"round {document['round']}"
    if document["type"] == "statement":
        return f"{document['member']}'s {name} of {occasion}"
    return f"the {name} of {occasion} ({document['at']})"
