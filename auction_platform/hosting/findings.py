"""What a check finds. Its words are translated when they are shown, since one finding serves every reader."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import TYPE_CHECKING, TypeAlias

if TYPE_CHECKING:
    from django_stubs_ext import StrOrPromise


class Verdict(StrEnum):
    UNFIT = "unfit"  # broken, so do not start
    UNKNOWN = "unknown"  # could not be checked, which is no better
    WARNING = "warning"  # it works, with less protection than a real auction deserves
    GOOD = "good"


@dataclass(frozen=True)
class Finding:
    verdict: Verdict
    text: "StrOrPromise"
    remedy: "StrOrPromise" = ""
    values: Mapping[str, object] = field(default_factory=dict)
    detail: str = ""  # another program's own words, which are not translated

    @property
    def message(self) -> str:
        return str(self.text) % self.values

    @property
    def advice(self) -> str:
        return str(self.remedy) % {**self.values, "program": "auction-platform"}

    @property
    def advice_parts(self) -> list[str]:
        """Words and commands by turns."""
        return self.advice.split("`")

    @property
    def forbids_a_start(self) -> bool:
        return self.verdict in (Verdict.UNFIT, Verdict.UNKNOWN)


Findings: TypeAlias = Iterator[Finding]


def good(text: "StrOrPromise", **values: object) -> Finding:
    return Finding(Verdict.GOOD, text, values=values)


def warning(text: "StrOrPromise", remedy: "StrOrPromise", **values: object) -> Finding:
    return Finding(Verdict.WARNING, text, remedy, values)


def unfit(text: "StrOrPromise", remedy: "StrOrPromise", *, cause: object = "", **values: object) -> Finding:
    return Finding(Verdict.UNFIT, text, remedy, values, detail=str(cause).partition("\n")[0])
