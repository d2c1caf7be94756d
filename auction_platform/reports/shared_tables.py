"""The tables that every kind of auction has."""

import json
from collections.abc import Collection, Iterable, Iterator

from ..journal.encoding import FORMAT_VERSION
from .record import Entry, Json, Record
from .tables import Table

DOWNLOADED = "downloaded"
TRADE_COLUMNS = (
    "id contract member account settlement side quantity:integer price:decimal mwh:integer value:decimal "
    "trading_rate:decimal trading_fee:decimal clearing_rate:decimal clearing_fee:decimal "
    "delivery_rate:decimal delivery_fee:decimal trade_date:date clearing_date:date"
)
ROUTINE_ACTIONS = (DOWNLOADED, "message", "checkpoint", "phase_started", "waiting", "trades_made", "started", "ended")
_ACTION_FIELDS = ("round", "contract", "member", "reason")


def flat(entries: Iterable[Entry]) -> Iterator[Json]:
    """Each entry's content, with its place, time and author."""
    for entry in entries:
        yield {
            **entry.content,
            "sequence": entry.sequence,
            "at": entry.at,
            "actor": entry.actor,
            "action": entry.action,
        }


def auction_table(record: Record) -> Table:
    last = record.entries[-1]
    row = {
        "format": FORMAT_VERSION,
        "id": record.auction,
        "name": record.terms.get("name"),
        "kind": record.kind,
        "model": record.terms.get("model"),
        "practice": record.practice,
        "status": record.status,
        **{f"{action}_at": record.time_of(action) for action in ("announced", "started", "ended")},
        "taken_at": last.at,
        "journal_length": last.sequence,
        "journal_head": last.hash,
        "sealed": sum(entry.withheld for entry in record.entries),
    }
    columns = (
        "name id kind model practice:flag status announced_at:time started_at:time ended_at:time taken_at:time "
        "sealed:integer journal_length:integer journal_head format:integer"
    )
    return Table.of("auction", columns, [row])


def closing_tables(record: Record, routine_actions: Collection[str]) -> Iterator[Table]:
    yield Table.of(
        "trades", TRADE_COLUMNS, (trade for entry in record.of("trades_made") for trade in entry.content["trades"])
    )
    yield Table.of(
        "waivers",
        "at:time actor deadline rule fell_at:time member reason",
        flat(record.of("deadline_waived", "check_waived")),
    )
    # Whatever is not known to be routine is listed, so that a new action cannot go unreported.
    actions = (entry for entry in record.entries if entry.action not in (*ROUTINE_ACTIONS, *routine_actions))
    yield Table.of(
        "operator_actions",
        "sequence:integer at:time actor action round:integer contract member reason details",
        ({**row, "details": _details(row)} for row in flat(actions)),
    )
    yield Table.of("messages", "at:time actor member from_member:flag text", flat(record.of("message")))
    yield Table.of("downloads", "at:time actor role member document", flat(record.of(DOWNLOADED)))
    yield Table.of(
        "journal",
        "sequence:integer at:time action actor sealed:flag hash",
        (
            {**row, "sealed": entry.withheld, "hash": entry.hash}
            for entry, row in zip(record.entries, flat(record.entries), strict=True)
        ),
    )


def _details(row: Json) -> str | None:
    shown = (*_ACTION_FIELDS, "sequence", "at", "actor", "action", "terms")
    others = {name: value for name, value in row.items() if name not in shown}
    return json.dumps(others, sort_keys=True, ensure_ascii=False) if others else None
