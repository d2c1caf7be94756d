"""The shape that every format is written from."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any, Self

Value = str | int | bool | None


class Type(StrEnum):
    TEXT = "text"
    INTEGER = "integer"
    DECIMAL = "decimal"  # held as its text, so that it stays exact
    TIME = "time"
    DATE = "date"
    FLAG = "flag"


@dataclass(frozen=True)
class Table:
    name: str
    columns: dict[str, Type]
    rows: list[tuple[Value, ...]]

    @classmethod
    def of(cls, name: str, columns: str, rows: Iterable[Mapping[str, Any]]) -> Self:
        """columns is like "member price:decimal". Only those are taken from a row, and one that it lacks is empty."""
        typed = {column: Type(kind or "text") for column, _, kind in (word.partition(":") for word in columns.split())}
        return cls(name, typed, [tuple(map(row.get, typed)) for row in rows])

    def __iter__(self) -> Iterator[dict[str, Any]]:
        return (dict(zip(self.columns, row, strict=True)) for row in self.rows)

    def grouped(self, column: str) -> dict[Any, list[dict[str, Any]]]:
        groups: dict[Any, list[dict[str, Any]]] = {}
        for row in self:
            groups.setdefault(row[column], []).append(row)
        return groups


Tables = dict[str, Table]
