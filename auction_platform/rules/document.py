"""Reading parsed JSON strictly, so that every refusal names its place."""

from collections import Counter
from collections.abc import Collection, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from .limits import MAX_QUANTITY
from .prices import parse_price, parse_tick_price
from .reasons import BadValue, excerpt

MAX_NAME_LENGTH = 200


class BadDocument(ValueError):
    def __init__(self, place: str, cause: str) -> None:
        super().__init__(f"{place}: {cause}" if place else cause)


class RepeatedKey(BadDocument):
    def __init__(self, key: str) -> None:
        self.key = excerpt(key)
        super().__init__("", f'the key "{self.key}" appears twice in one object')


def unique_keys(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    """A hook for json.loads, which would otherwise keep the last of two values without a word."""
    found = dict(pairs)
    if len(found) < len(pairs):
        raise RepeatedKey(Counter(key for key, _ in pairs).most_common(1)[0][0])
    return found


@dataclass(slots=True)  # not frozen, which is slower to make, and a large scenario makes one for every value
class Node:
    value: Any
    place: str = ""

    def refuse(self, cause: str) -> BadDocument:
        return BadDocument(self.place, cause)

    def place_of(self, key: str) -> str:
        return f"{self.place}.{key}" if self.place else key

    def with_keys(self, *allowed: str) -> "Node":
        for key in self._object():
            if key not in allowed:
                raise BadDocument(self.place_of(excerpt(key)), f"unknown key; expected one of {', '.join(allowed)}")
        return self

    def __getitem__(self, key: str) -> "Node":
        if key not in self._object():
            raise BadDocument(self.place_of(key), "is missing")
        return Node(self.value[key], self.place_of(key))

    def get(self, key: str) -> "Node | None":
        return self[key] if key in self._object() else None

    def items(self, most: int | None = None) -> "Iterator[Node]":
        if not isinstance(self.value, list):
            raise self.refuse("must be a list")
        if most is not None and len(self.value) > most:
            raise self.refuse(f"has {len(self.value):,} entries, and the limit is {most:,}")
        return (Node(item, f"{self.place}[{index}]") for index, item in enumerate(self.value))

    def name(self) -> str:
        if not isinstance(self.value, str) or not 0 < len(self.value.strip()) <= MAX_NAME_LENGTH:
            raise self.refuse(f"must be a text of 1 to {MAX_NAME_LENGTH} characters")
        return self.value

    def choice(self, options: Collection[str]) -> str:
        if not isinstance(self.value, str) or self.value not in options:
            raise self.refuse(f"must be one of {', '.join(options)}")
        return self.value

    def flag(self) -> bool:
        if not isinstance(self.value, bool):
            raise self.refuse("must be true or false")
        return self.value

    def quantity(self) -> int:
        if type(self.value) is not int:
            raise self.refuse("must be a whole number, without quotes or a decimal point")
        if abs(self.value) > MAX_QUANTITY:
            raise self.refuse(f"is past the limit of {MAX_QUANTITY:,}")
        return self.value

    def price(self, *, on_tick: bool = True) -> Decimal:
        if not isinstance(self.value, str):
            raise self.refuse('must be a price in quotes, such as "57.25"')
        try:
            return parse_tick_price(self.value) if on_tick else parse_price(self.value)
        except BadValue as error:
            raise self.refuse(str(error)) from None

    def _object(self) -> dict[str, Any]:
        if not isinstance(self.value, dict):
            raise self.refuse("must be an object")
        return self.value
