"""Finds the table in a file, and checks each cell as the console's forms check its field."""

import re
from dataclasses import dataclass, field
from typing import Any

from django import forms
from django.contrib.auth.forms import UsernameField
from django.db import models
from django.utils.translation import gettext as _

from ...market.admin.members import MemberForm
from ...market.models import Member, TradingAccount, User
from ...market.spreadsheets.grid import Cell, Fault, Figure, Grid, Line, Unreadable, Unusable
from ...market.spreadsheets.reading import read_grids
from ...rules.reasons import excerpt
from .columns import CHOICES, HEADINGS, MAX_ROWS, OTHER_HEADINGS, choice_meanings, heading, meanings, offered, spelling

MAX_ROWS_ABOVE = 20
LARGEST_EXACT_NUMBER = 10**15  # a spreadsheet keeps 15 digits
_ROUNDED = re.compile(r"[0-9][.,][0-9]+E\+[0-9]+", re.IGNORECASE)
_ERROR_VALUE = re.compile(r"#[¡¿]?[A-Z/0]+[!?]|#N/[AD]|#{3,}")


@dataclass(frozen=True)
class Row:
    number: int
    values: dict[str, str]  # of the cells that are filled in and right
    wrong: set[str]  # the columns whose cell has a fault

    def has(self, column: str) -> bool:
        return column in self.values or column in self.wrong


@dataclass
class Table:
    columns: dict[str, int]
    rows: list[Row] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
    not_read: list[str] = field(default_factory=list)

    def refuse(self, number: int, column: str, cause: str) -> None:
        if column not in self.columns:
            cause = f"{heading(column)}: {cause}"
        self.faults.append(Fault(cause, number, self.columns.get(column), column))


def read_table(content: bytes) -> Table:
    grids = read_grids(content)
    known = meanings(HEADINGS, OTHER_HEADINGS.items())
    grid, header = _find_header(grids, known)
    table = Table({})
    _read_header(table, header, known)
    body = [line for line in grid.lines if line.number > header.number and line.filled != header.filled]
    if len(body) > MAX_ROWS:
        raise Unreadable(Fault(_("A file may have at most %(most)s rows.") % {"most": MAX_ROWS}))
    if not body and not grid.cut_short:
        raise Unreadable(Fault(_("There is no row under the headings.")))
    cells = _Cells()
    for line in body:
        table.rows.append(_read_row(table, header, line, cells))
    if grid.cut_short:
        table.faults.append(grid.cut_short)
    for other in grids:
        if other.sheet != grid.sheet and (other.lines or other.hidden):
            table.not_read.append(_("The sheet “%(name)s” is not read.") % {"name": excerpt(other.sheet)})
    return table


def _find_header(grids: list[Grid], known: dict[str, str]) -> tuple[Grid, Line]:
    def headings_in(line: Line) -> int:
        return sum(spelling(str(cell)) in known for cell in line.cells)

    candidates = [(grid, line) for grid in grids for line in grid.lines[:MAX_ROWS_ABOVE] if headings_in(line) > 1]
    if not candidates:
        cause = _("No row has headings such as “%(first)s” and “%(second)s”. Start from the template.")
        raise Unreadable(Fault(cause % {"first": heading("code"), "second": heading("name")}))
    return max(candidates, key=lambda candidate: headings_in(candidate[1]))


def _read_header(table: Table, header: Line, known: dict[str, str]) -> None:
    for index, cell in header.filled.items():
        column = known.get(spelling(str(cell)))
        if column is None:
            table.not_read.append(_("The column “%(name)s” is not read.") % {"name": excerpt(str(cell))})
        elif column in table.columns:
            raise Unreadable(Fault(_("An earlier column has the same heading."), header.number, index))
        else:
            table.columns[column] = index


def _read_row(table: Table, header: Line, line: Line, cells: "_Cells") -> Row:
    row = Row(line.number, {}, set())
    for index in line.filled.keys() - header.filled.keys():
        cause = _("This cell has no heading. In a CSV file, put a text that has a comma in quotation marks.")
        table.faults.append(Fault(cause, line.number, index))
    for column, index in table.columns.items():
        if line[index] == "":
            continue
        try:
            row.values[column] = cells.read(column, line[index])
        except forms.ValidationError as error:
            row.wrong.add(column)
            table.refuse(line.number, column, " ".join(error.messages))
    return row


class _Cells:
    def __init__(self) -> None:
        self.choices = {column: choice_meanings(column) for column in CHOICES}

    def read(self, column: str, cell: Cell) -> str:
        text = _as_text(cell)
        if column not in self.choices:
            return _checked(column, text)
        if spelling(text) not in self.choices[column]:
            cause = _("“%(value)s” is not one of: %(choices)s.")
            raise forms.ValidationError(cause % {"value": excerpt(text), "choices": ", ".join(offered(column))})
        return self.choices[column][spelling(text)]


def _as_text(cell: Cell) -> str:
    if isinstance(cell, Figure) and cell.value == int(cell.value) and abs(cell.value) < LARGEST_EXACT_NUMBER:
        return str(int(cell.value))
    if isinstance(cell, Figure | Unusable) or _ROUNDED.fullmatch(cell) or _ERROR_VALUE.fullmatch(cell):
        raise forms.ValidationError(
            _("The spreadsheet has not kept this cell as text. Format it as text, and type it again.")
        )
    return cell


def _checked(column: str, text: str) -> str:
    stored = _model_field(column)
    typed = MemberForm.declared_fields.get(column) or stored.formfield()
    if column == "username":
        typed = UsernameField(max_length=stored.max_length)
    value: str = typed.clean(text)
    stored.run_validators(value)
    return value


def _model_field(column: str) -> Any:
    model: type[models.Model] = Member
    if column == "account":
        return TradingAccount._meta.get_field("code")
    if column in ("username", "email"):
        model = User
    return model._meta.get_field(column)
