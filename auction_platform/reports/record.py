"""One auction's journal as plain data. Every report is made from this and nothing else."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

Json = dict[str, Any]
STATUS_AFTER = {"announced": "announced", "started": "running", "suspended": "suspended", "resumed": "running"}
ATTENTION = "ATTENTION:"  # starts a line on what breaks no rule, and that a person should look into


class NotSound(Exception):
    """The first thing that is wrong with a dossier, a receipt or a checkpoint."""


def require(condition: object, fault: str) -> None:
    if not condition:
        raise NotSound(fault)


@dataclass(frozen=True, slots=True)
class Entry:
    sequence: int
    at: str
    action: str
    actor: str
    content: Json  # only its outline while it is withheld
    salt: str | None  # None while it is withheld
    content_hash: str
    previous: str
    hash: str

    @property
    def withheld(self) -> bool:
        return self.salt is None


@dataclass(frozen=True)
class Record:
    auction: str
    kind: str
    practice: bool
    entries: list[Entry]

    def of(self, *actions: str) -> Iterator[Entry]:
        return (entry for entry in self.entries if entry.action in actions)

    @cached_property
    def terms(self) -> Json:
        """As announced, or as last drafted."""
        terms: Json = [{}, *(entry.content["terms"] for entry in self.of("drafted", "announced"))][-1]
        return terms

    @cached_property
    def status(self) -> str:
        status = "draft"
        for entry in self.of(*STATUS_AFTER, "ended"):
            status = STATUS_AFTER.get(entry.action) or entry.content["status"]
        return status

    def time_of(self, action: str) -> str | None:
        return next((entry.at for entry in self.of(action)), None)
