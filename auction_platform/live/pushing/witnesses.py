"""Whether a regulator's witness follows an auction. It is presence like a member's, so asking writes nothing."""

from uuid import UUID, uuid5

from .presence import note, present_anywhere


def note_witness(auction_id: UUID, user_id: int) -> None:
    note(_feed_of(auction_id), [user_id])


def witness_follows(auction_id: UUID) -> bool:
    return bool(present_anywhere(_feed_of(auction_id)))


def _feed_of(auction_id: UUID) -> UUID:
    return uuid5(auction_id, "witness")
