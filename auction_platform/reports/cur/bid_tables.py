"""Every bid of every round, and the complaints about them."""

from collections.abc import Iterable, Iterator

from ..record import Entry, Json, Record
from ..shared_tables import flat
from ..tables import Table


def bid_tables(record: Record) -> Iterator[Table]:
    bids = list(_bids(record))
    yield Table.of(
        "bids",
        "round:integer contract member outcome rank:integer closing_quantity:integer exit_quantity:integer "
        "arrived_at:time placed_by status reasons rules named_round:integer sealed:flag id",
        bids,
    )
    yield Table.of(
        "exits",
        "round:integer contract member outcome price:decimal quantity:integer bid",
        ({**bid, **exit, "bid": bid.get("id")} for bid in bids for exit in bid.get("exits", ())),
    )


def complaints_table(record: Record) -> Table:
    complaints = {row["bid"]: {**row, "state": "open"} for row in flat(record.of("complained", "complaint_entered"))}
    for row in flat(record.of("complaint_upheld", "complaint_dismissed")):
        decision = {"decided_at": row["at"], "decided_by": row["actor"], "reason": row["reason"]}
        complaints[row["bid"]].update(decision, state=row["action"].removeprefix("complaint_"))
    for entry in record.of("bid"):
        if complaint := complaints.get(entry.content["receipt"]["id"]):
            complaint.update(round=entry.content["during_round"], contract=entry.content["receipt"]["contract"])
    columns = (
        "round:integer contract member at:time actor text replaces_later:flag state decided_at:time decided_by "
        "reason bid"
    )
    return Table.of("complaints", columns, complaints.values())


def own_bids(receipts: Iterable[Json]) -> Table:
    """A row for each closing quantity and each exit. A receipt holds nothing that moves with rivals' activity."""
    rows = []
    for receipt in receipts:
        bid = {**_described(receipt), "bid": receipt["id"]}
        rows.append({**bid, "part": "closing", "quantity": bid["closing_quantity"]})
        rows += [{**bid, "part": "exit", **exit} for exit in bid["exits"]]
    columns = "round:integer contract member arrived_at:time status part price:decimal quantity:integer reasons rules"
    return Table.of("bids", f"{columns} practice:flag bid", rows)


def _described(receipt: Json) -> Json:
    codes = sorted({reason["code"] for reason in receipt["reasons"]})
    rules = sorted({reason["rule"] for reason in receipt["reasons"]})
    said = _content(receipt["content"]) if "content" in receipt else {}
    return {**receipt, **said, "reasons": " ".join(codes) or None, "rules": ", ".join(rules) or None}


def _content(bid: Json) -> Json:
    return {**bid, "exit_quantity": sum(exit["quantity"] for exit in bid["exits"])}


def _bids(record: Record) -> Iterator[Json]:
    upheld = {entry.content["bid"] for entry in record.of("complaint_upheld")}
    ranks: dict[str, int] = {}
    processed: dict[tuple[int, str], Json] = {}
    for entry in record.of("round_processed"):
        said = entry.content
        processed[said["round"], said["contract"]] = said["bids"]
        counted = ((offer["member"], rank) for rank, offer in enumerate(said["offers"], start=1))
        ranks.update({said["bids"][member]: rank for member, rank in counted if member in said["bids"]})
    for entry in record.of("bid", "round_processed"):
        if entry.action == "round_processed":
            yield from _default_bids(entry)
            continue
        receipt, during_round = entry.content["receipt"], entry.content["during_round"]
        counted_bids = processed.get((during_round, receipt["contract"]))
        if receipt["id"] in ranks:
            outcome = "counted"
        elif receipt["status"] == "rejected" and receipt["id"] not in upheld:
            outcome = "rejected"
        elif counted_bids is None:
            outcome = "unprocessed"
        else:
            outcome = "replaced" if receipt["member"] in counted_bids else "lapsed"
        yield {
            **_described(receipt),
            "round": during_round,
            "named_round": receipt["round"],
            "outcome": outcome,
            "rank": ranks.get(receipt["id"]),
            "placed_by": entry.actor,
            "sealed": entry.withheld,
        }


def _default_bids(entry: Entry) -> Iterator[Json]:
    said = entry.content
    for rank, offer in enumerate(said["offers"], start=1):
        if offer["member"] not in said["bids"]:
            where = {"round": said["round"], "contract": said["contract"]}
            yield {**_content(offer), **where, "outcome": "default", "rank": rank, "sealed": False}
