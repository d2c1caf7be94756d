"""How entries are linked. The content has a salted hash of its own, so it can be withheld while sealed."""

from .encoding import canonical, sha256

NO_PREVIOUS = "0" * 64
# Receipts and statements name the terms by the content hash of the last of these.
SETTING_THE_TERMS = ("announced", "notice_amended")
RECORD_OF_CHANGES = "record-of-changes"  # what that chain hashes where a journal has its auction's id


def content_hash(salt: str, canonical_content: str) -> str:
    return sha256(salt + canonical_content)


def entry_hash(
    *, auction: str, sequence: int, at: str, action: str, actor: str, content_hash: str, previous: str
) -> str:
    return sha256(
        canonical(
            {
                "auction": auction,
                "sequence": sequence,
                "at": at,
                "action": action,
                "actor": actor,
                "content_hash": content_hash,
                "previous": previous,
            }
        )
    )
