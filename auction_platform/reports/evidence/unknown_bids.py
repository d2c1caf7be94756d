"""Where the bid that counted for a member is not the last one for which the member has a receipt.

Only the site signs, so it can invent a bid, and the record is then sound. The member alone knows what it sent.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from ..record import Json, Record
from ..signed_documents import HeldFile


@dataclass(frozen=True)
class Counted:
    member: str
    bid: str
    round: int | None = None
    contract: str | None = None


def counted_by_journal(record: Record) -> Iterator[Counted]:
    for entry in record.of("round_processed"):
        for member, bid in entry.content["bids"].items():
            yield Counted(member, bid, entry.content["round"], entry.content["contract"])
    for entry in record.of("order"):
        receipt = entry.content["receipt"]
        if receipt["status"] == "accepted" and not entry.content["fixed"]:
            yield Counted(receipt["member"], receipt["id"])


def counted_by_statements(files: Sequence[HeldFile]) -> Iterator[Counted]:
    for statement in _documents(files, "statement"):
        for lot in statement.get("lots", []):
            if lot.get("bid"):
                yield Counted(statement["member"], lot["bid"], statement["round"], lot["contract"])


def unknown_bids(files: Sequence[HeldFile], counted: Iterator[Counted]) -> Iterator[str]:
    """A member's whole file answers for all its bids, and a single receipt only for its own round and lot."""
    receipts = _documents(files, "receipt")
    known = {receipt["id"] for receipt in receipts}
    whole_files = {file.member for file in files}
    last_accepted = _last_accepted(receipts)
    for bid in dict.fromkeys(counted):
        if bid.bid in known:
            continue
        member, place = bid.member, f"in round {bid.round} of {bid.contract}"
        missing = f"is not in {member}'s file."
        if own := last_accepted.get((member, bid.round, bid.contract)):
            yield f"{member}'s bid {own} did not count {place}. The bid which did, {bid.bid}, {missing}"
        elif member in whole_files and bid.round:
            yield f"The bid which counted for {member} {place}, {bid.bid}, {missing}"
        elif member in whole_files:
            yield f"The instruction {bid.bid} was accepted as {member}'s, and {missing}"


def passed_over_bids(files: Sequence[HeldFile]) -> Iterator[str]:
    """By the statements, no bid or an earlier one counted. Only a dossier shows whether a correction explains that."""
    receipts = _documents(files, "receipt")
    last_accepted = _last_accepted(receipts)
    arrivals = {receipt["id"]: receipt["arrived_at"] for receipt in receipts if receipt["status"] == "accepted"}
    for statement in _documents(files, "statement"):
        member, number = statement["member"], statement["round"]
        for lot in statement.get("lots", []):
            own = last_accepted.get((member, number, lot["contract"]))
            if own and (lot["bid"] is None or arrivals.get(lot["bid"], arrivals[own]) < arrivals[own]):
                yield f"{member}'s last accepted bid in round {number} of {lot['contract']}, {own}, did not count."


def _last_accepted(receipts: list[Json]) -> dict[tuple[str, int | None, str | None], str]:
    return {
        (receipt["member"], receipt["round"], receipt["contract"]): receipt["id"]
        for receipt in sorted(receipts, key=lambda receipt: receipt["arrived_at"])
        if receipt["status"] == "accepted" and "round" in receipt
    }


def _documents(files: Sequence[HeldFile], document_type: str) -> list[Json]:
    return [document for file in files for document in file.documents if document["type"] == document_type]
