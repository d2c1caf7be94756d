"""An event, and how it is written to a journal entry's content and read from one."""

from collections.abc import Mapping
from dataclasses import MISSING, dataclass, fields
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from functools import cache
from types import NoneType, UnionType
from typing import Any, ClassVar, Self, get_args, get_origin, get_type_hints

from ..prices import parse_tick_price, price_text

Json = dict[str, Any]
# A stamp and its entry are read from one clock, which may be adjusted a little between the two.
CLOCK_ADJUSTMENT = timedelta(seconds=1)


@dataclass(frozen=True)
class Event:
    """A field with a default is left out of the journal while it has that value, so older entries lack it."""

    action: ClassVar[str]
    needs_person: ClassVar[bool] = False
    # Whether a verifier that does not know the action still reaches the right result without it.
    skippable: ClassVar[bool] = True

    def as_content(self) -> Json:
        content = {}
        for field in self._fields():
            value = getattr(self, field.name)
            if field.default is MISSING or value != field.default:
                content[field.name] = _written(value)
        return content

    @classmethod
    def from_content(cls, content: Mapping[str, Any]) -> Self:
        """Raises ValueError, with the field's name, for what is missing or of the wrong type."""
        values = {}
        for field in cls._fields():
            if field.name in content:
                values[field.name] = field.read(content[field.name])
            elif field.default is MISSING:
                raise ValueError(f"{field.name} is missing")
        return cls(**values)

    @classmethod
    @cache
    def _fields(cls) -> "list[_Field]":
        hints = get_type_hints(cls)
        found = []
        for field in fields(cls):
            hint = hints[field.name]
            nullable = isinstance(hint, UnionType)
            if nullable:
                (hint,) = (option for option in get_args(hint) if option is not NoneType)
            found.append(_Field(field.name, get_origin(hint) or hint, nullable, field.default))
        return found


@dataclass(frozen=True)
class _Field:
    name: str
    kind: type
    nullable: bool
    default: object

    def read(self, value: Any) -> Any:
        if value is None and self.nullable:
            return None
        if type(value) is self.kind:
            return value
        if self.kind is Decimal and isinstance(value, str):
            return parse_tick_price(value)
        if self.kind is datetime and isinstance(value, str):
            moment = datetime.fromisoformat(value)
            if moment.tzinfo is not None:
                return moment
        raise ValueError(f"{self.name} is not of the type {self.kind.__name__}")


def _written(value: Any) -> Any:
    if isinstance(value, datetime):
        return value.astimezone(UTC).isoformat(timespec="microseconds")
    if isinstance(value, Decimal):
        return price_text(value)
    return value
