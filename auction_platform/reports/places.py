"""Naming the place of a fault. Whoever holds a key can sign anything, so no shape is taken for granted."""

from bisect import bisect_left
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import TypeVar

from ..rules.cur.soundness import UnsoundResult
from .record import Entry, NotSound, Record

MALFORMED = (
    ArithmeticError,
    AttributeError,
    LookupError,
    RecursionError,
    StopIteration,
    TypeError,
    ValueError,
    UnsoundResult,
)
Result = TypeVar("Result")


@contextmanager
def at(place: str) -> Iterator[None]:
    try:
        yield
    except NotSound as fault:
        raise NotSound(f"{place}: {fault}") from None
    except MALFORMED as error:
        raise _malformed(place, error) from None


def place_of(entry: Entry) -> str:
    return f"journal entry {entry.sequence} ({entry.action})"


def read_whole(record: Record, read: Callable[[Record], Result]) -> Result:
    """For work on a whole journal. If it fails, the fault lies in the entry with which it first does."""

    def fails_by(entry: Entry) -> bool:
        try:
            read(replace(record, entries=record.entries[: entry.sequence]))
        except MALFORMED:
            return True
        return False

    try:
        return read(record)
    except MALFORMED as error:
        first = bisect_left(record.entries, True, hi=len(record.entries) - 1, key=fails_by)
        raise _malformed(place_of(record.entries[first]), error) from None


def _malformed(place: str, error: Exception) -> NotSound:
    return NotSound(f"{place}: this is not in the documented format ({type(error).__name__}: {error})")
