"""Why something is not allowed: a code for programs, the paragraph, and words for people."""

import dataclasses
from dataclasses import dataclass
from typing import Any


def gettext_noop(text: str) -> str:
    """Mark a text for translation. Whoever shows it translates it."""
    return text


@dataclass(frozen=True)
class Reason:
    code: str
    rule: str
    text: str
    params: dict[str, str | int] = dataclasses.field(default_factory=dict)
    field: str = ""

    @property
    def message(self) -> str:
        return self.text % self.params

    def as_json(self) -> dict[str, Any]:
        return {"code": self.code, "rule": self.rule, "message": self.message, "field": self.field}


class BadValue(ValueError):
    """A value that cannot be read. Its text is marked for translation."""

    def __init__(self, text: str, /, **params: str | int) -> None:
        super().__init__(text % params)
        self.text = text
        self.params = params


def excerpt(text: str) -> str:
    """Someone's input, short and printable enough to quote in a message."""
    shown = "".join(character if character.isprintable() else "?" for character in text[:40])
    return shown + ("…" if len(text) > 40 else "")
