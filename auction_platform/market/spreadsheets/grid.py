"""What both formats are read into, and how a file is refused."""

from collections.abc import Iterable
from dataclasses import dataclass

from django.utils.translation import gettext as _
from openpyxl.utils import get_column_letter

MAX_ROWS = 10_000
MAX_COLUMNS = 100


@dataclass(frozen=True)
class Unusable:
    """A workbook's cell that holds neither a text nor a plain number."""

    cause: str
    shown: str = ""  # a date, as text

    def __str__(self) -> str:
        return self.shown


@dataclass(frozen=True)
class Figure:
    """A workbook's number, with what its format and its formula say about it."""

    value: int | float
    unit: str = ""
    sums_up_column: bool = False

    def __str__(self) -> str:
        return str(self.value)


Cell = str | Figure | Unusable


@dataclass(frozen=True)
class Line:
    number: int
    cells: list[Cell]

    def __getitem__(self, column: int) -> Cell:
        return self.cells[column] if column < len(self.cells) else ""

    @property
    def filled(self) -> dict[int, Cell]:
        return {column: cell for column, cell in enumerate(self.cells) if cell != ""}


@dataclass(frozen=True)
class Grid:
    """The rows that are not empty, of one sheet or of a text split by one separator."""

    lines: list[Line]
    sheet: str = ""
    separator: str = ""
    cut_short: "Fault | None" = None  # why the rest could not be split
    hidden: bool = False  # and so not read


@dataclass(frozen=True)
class Fault:
    cause: str
    row: int | None = None
    column: int | None = None  # from 0
    field: str = ""

    @property
    def letter(self) -> str | None:
        return None if self.column is None else get_column_letter(self.column + 1)

    @property
    def message(self) -> str:
        place = {"row": self.row, "column": self.letter, "cause": self.cause}
        if self.letter:
            return _("Row %(row)s, column %(column)s: %(cause)s") % place
        return _("Row %(row)s: %(cause)s") % place if self.row else self.cause


@dataclass(frozen=True)
class PassedOver:
    """A row, or a whole sheet, that holds something and gives no step."""

    code: str
    cause: str
    row: int | None = None

    @property
    def message(self) -> str:
        return Fault(self.cause, self.row).message


class Unreadable(Exception):
    def __init__(self, *faults: Fault) -> None:
        super().__init__(faults[0].message)
        self.faults = faults


def filled_lines(rows: Iterable[tuple[int, Iterable[Cell]]]) -> list[Line]:
    lines: list[Line] = []
    for number, row in rows:
        cells = [tidy(cell) if isinstance(cell, str) else cell for cell in row]
        if any(cell != "" for cell in cells):
            lines.append(Line(number, cells))
        if len(lines) > MAX_ROWS:
            raise Unreadable(Fault(_("A file may have at most %(most)s rows.") % {"most": MAX_ROWS}))
    return lines


_LOOKALIKES = str.maketrans("\u2010\u2011\u2012\u2013\u2014\u2212", "------", "\u200b\u200e\u200f\u2060\ufeff")


def tidy(text: str) -> str:
    """Any kind of space becomes one space, and any dash a hyphen."""
    return " ".join(text.translate(_LOOKALIKES).split())
