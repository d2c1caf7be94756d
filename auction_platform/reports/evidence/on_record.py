"""Finding what a member holds in a dossier's journal."""

from functools import cached_property

from ..kinds import KINDS
from ..record import Json, NotSound, Record, require
from ..signed_documents import described, own_fields
from .statements import STATEMENTS, Statements, final_checkpoint, final_lots, public_statement


class OnRecord:
    def __init__(self, record: Record) -> None:
        self._record = record
        self._entries = {
            _identity(entry.content[name]): entry
            for entry in record.entries
            for name in ("receipt", "checkpoint")
            if name in entry.content
        }

    def find(self, document: Json) -> str:
        """Where the journal has it, as the end of a sentence."""
        record, what, name = self._record, described(document), document["type"]
        if name == "statement" and document["member"] is None and document["auction"] != record.auction:
            return ", and is of another auction"  # the public results have them all
        require(document["auction"] == record.auction, f"{what} belongs to another auction, {document['auction']}")
        entry = self._entries.get(_identity(document))
        if entry is None:
            cause = "the record has been rewritten"
            if (document.get("arrived_at") or document["at"]) > record.entries[-1].at:
                cause = "the dossier is older than it, or its end is cut off"
            for admission in record.of("receipt_missing"):
                if admission.content["id"] == document.get("id"):
                    cause = f"the site lost it, as it admits in entry {admission.sequence}"
            raise NotSound(f"{what} is genuine and is not in the journal: {cause}")
        if name == "statement":
            is_due = own_fields(document) in self._statements_due(document["member"])
            require(is_due, f"{what} is genuine and is not what the journal gives: the site told another story")
            return f", and is what the journal gives up to entry {entry.sequence}"
        as_held = {**entry.content, name: document}
        where = f", and is entry {entry.sequence} of the journal"
        if entry.withheld:
            as_held = KINDS[record.kind].outline(as_held)
            where += ", whose content is sealed"
        differs = f"{what} is genuine and differs from entry {entry.sequence}: the record has been rewritten"
        require(as_held == entry.content, differs)
        return where

    def _statements_due(self, member: str | None) -> list[Json]:
        if member is not None:
            return self._statements.of(member)
        if checkpoint := final_checkpoint(self._record):
            return [public_statement(checkpoint, final_lots(self._record))]
        return []

    @cached_property
    def _statements(self) -> Statements:
        return STATEMENTS[self._record.kind](self._record)


def _identity(document: Json) -> str:
    """A statement is found by its checkpoint."""
    return str(document.get("id") or document["head"])
