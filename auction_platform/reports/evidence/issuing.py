"""Signing statements when they are asked for, and gathering all that a member keeps."""

import threading
from dataclasses import dataclass
from functools import lru_cache
from uuid import UUID

from ...auctions.models import Auction, Decision
from ...call.models import Instruction
from ...cur.models import Bid
from ...journal.encoding import FORMAT_VERSION
from ...journal.keys import signing_key
from ...journal.models import Entry
from ...journal.signatures import signed
from ...market.models import Member
from ..downloads import read_entries
from ..record import Json, Record
from ..tables import Table
from .statements import STATEMENTS, Statements, public_statement

RECEIVED: dict[str, type[Bid | Instruction]] = {"cur": Bid, "call": Instruction}
_reading = threading.Lock()


@dataclass(frozen=True)
class _Settled:
    checkpoints: list[Json]
    statements: Statements


def own_receipts(auction: Auction, member: Member) -> list[Json]:
    received = RECEIVED[auction.kind].objects.filter(auction=auction.pk, member=member)
    return list(received.order_by("pk").values_list("receipt", flat=True))


def member_file(auction: Auction, member: Member) -> Json:
    """Nothing in it may move with a rival's activity."""
    file: Json = {
        "format": FORMAT_VERSION,
        "auction": str(auction.pk),
        "practice": auction.practice,
        "member": member.code,
        "receipts": own_receipts(auction, member),
        "checkpoints": [],
        "statements": [],
    }
    if auction.checkpoint is None:
        return file
    with _reading:  # every room asks after the same checkpoint, and one reading of the journal serves them all
        settled = _settled(auction.pk, auction.kind, auction.practice, auction.checkpoint["head"])
    # Checkpoints tell how many rounds there have been, which only those who take part may know.
    if auction.participants.filter(member=member, state=Decision.ACCEPTED).exists():
        file["checkpoints"] = settled.checkpoints
    file["statements"] = [signed(signing_key(), "statement", fields) for fields in settled.statements.of(member.code)]
    return file


@lru_cache(maxsize=8)
def _settled(auction_id: UUID, kind: str, practice: bool, head: str) -> _Settled:
    """The journal up to the checkpoint of this head, which never changes."""
    statements = STATEMENTS[kind]
    stored = Entry.objects.filter(auction_id=auction_id, action__in=statements.ACTIONS).order_by("sequence")
    entries = read_entries(stored)
    last = next(entry for entry in entries if entry.action == "checkpoint" and entry.previous == head)
    record = Record(str(auction_id), kind, practice, [entry for entry in entries if entry.sequence <= last.sequence])
    return _Settled([entry.content["checkpoint"] for entry in record.of("checkpoint")], statements(record))


def public_statements(results: Table) -> dict[str, Json]:
    """By auction."""
    lots = results.grouped("auction")
    checkpoints = Auction.objects.filter(pk__in=lots).values_list("pk", "checkpoint")
    return {
        str(auction_id): signed(signing_key(), "statement", public_statement(checkpoint, lots[str(auction_id)]))
        for auction_id, checkpoint in checkpoints
        if checkpoint
    }
