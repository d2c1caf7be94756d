"""What differs between the kinds of auction. Nothing that this imports needs Django, so the verifier can use it."""

from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, replace
from datetime import datetime

from .call import orders as call_orders
from .call import replay as call_replay
from .call import tables as call_tables
from .cur import bid_tables, replay, sealing, tables
from .departures import Departure
from .record import Entry, Json, Record
from .shared_tables import auction_table, closing_tables
from .tables import Table, Tables


@dataclass(frozen=True)
class ReportKind:
    tables: Callable[[Record], Iterable[Table]]
    # Actions that those tables cover, which are left out of operator_actions.
    routine_actions: Collection[str]
    # A member's own download, from its receipts.
    own_bids: Callable[[Iterable[Json]], Table]
    # The sequence numbers of the entries that are sealed. It must work on outlines too.
    sealed: Callable[[Record], set[int]]
    # What may be shown of a sealed entry's content. The outline of an outline is itself.
    outline: Callable[[Json], Json]
    replay: type[replay.CurReplay | call_replay.CallReplay]
    # The time that gives a `trades_made` entry its dates.
    dated_at: Callable[[Entry], datetime]
    # The module with the PDF's `key_facts`, `body` and `INTERVENTIONS`. Only named, because it needs Django.
    pdf_module: str


KINDS = {
    "cur": ReportKind(
        tables=tables.cur_tables,
        routine_actions=tables.ROUTINE_ACTIONS,
        own_bids=bid_tables.own_bids,
        sealed=sealing.sealed_bids,
        outline=sealing.outline,
        replay=replay.CurReplay,
        dated_at=lambda entry: datetime.fromisoformat(entry.at),
        pdf_module=f"{__package__}.cur.pdf",
    ),
    "call": ReportKind(
        tables=call_tables.call_tables,
        routine_actions=call_tables.ROUTINE_ACTIONS,
        own_bids=call_tables.own_instructions,
        sealed=call_orders.sealed_orders,
        outline=call_orders.outline,
        replay=call_replay.CallReplay,
        dated_at=lambda entry: datetime.fromisoformat(entry.content["dated_at"]),
        pdf_module=f"{__package__}.call.pdf",
    ),
}


def with_sealed_withheld(record: Record) -> Record:
    """The salt goes too, or a bid could be found by hashing guesses."""
    kind = KINDS[record.kind]
    sealed = kind.sealed(record)
    entries = [
        replace(entry, content=kind.outline(entry.content), salt=None) if entry.sequence in sealed else entry
        for entry in record.entries
    ]
    return replace(record, entries=entries)


def all_tables(record: Record) -> Tables:
    kind = KINDS[record.kind]
    found = (auction_table(record), *kind.tables(record), *closing_tables(record, kind.routine_actions))
    return {table.name: table for table in found}


def departures_in(record: Record) -> list[Departure]:
    following = KINDS[record.kind].replay(record)
    for entry in record.entries:
        following.follow(entry)
    return following.departures
