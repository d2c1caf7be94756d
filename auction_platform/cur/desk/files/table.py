"""Where in a file the bids are, and which column holds what."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Cell, Fault, Grid, Line, Unreadable, Unusable
from ....market.wording import words
from ....rules.reasons import BadValue, excerpt
from .headers import CONTRACT, FIELDS, MAX_ROWS_ABOVE, PRICE, QUANTITY, Header, find_header, is_units_row
from .values import read_contract, read_price, read_quantity

_READERS = {CONTRACT: read_contract, PRICE: read_price, QUANTITY: read_quantity}


@dataclass(frozen=True)
class Table:
    grid: Grid
    columns: dict[str, int]
    header: Line | None

    @cached_property
    def titles(self) -> list[Line]:
        return [line for line in self.grid.lines if self.header and line.number < self.header.number]

    @cached_property
    def body(self) -> list[Line]:
        if self.header is None:
            return self.grid.lines
        below = self.grid.lines[len(self.titles) + 1 :]
        if below and is_units_row(below[0], self.columns):
            return below[1:]
        return below

    @cached_property
    def other_columns(self) -> dict[int, set[str]]:
        """The columns that are not read, each with the texts that it has beside a price or a quantity."""
        found: dict[int, set[str]] = {}
        for line in self.body:
            if self.has_figures(line) and not self.repeats_header(line):
                for column, cell in self.other_cells(line).items():
                    found.setdefault(column, set()).add(str(cell))
        return found

    def other_cells(self, line: Line) -> dict[int, Cell]:
        return {column: cell for column, cell in line.filled.items() if column not in self.columns.values()}

    def heading(self, column: int) -> Cell:
        if self.header is None:
            return ""
        return self.header[column]

    def repeats_header(self, line: Line) -> bool:
        return self.header is not None and line.filled == self.header.filled

    def has_figures(self, line: Line) -> bool:
        return line[self.columns[PRICE]] != "" or line[self.columns[QUANTITY]] != ""

    def value(self, line: Line, field: str) -> Any:
        """The field as read from this row, or else a Fault."""
        column = self.columns[field]
        cell = line[column]
        if isinstance(cell, Unusable):
            return Fault(cell.cause, line.number, column, field)
        if cell == "" and self.grid.sheet:
            return Fault(_("This cell is empty, or merged with another."), line.number, column, field)
        if cell == "":
            return Fault(_("This cell is empty."), line.number, column, field)
        try:
            return _READERS[field](cell)
        except BadValue as error:
            # Not through `words`, which would respell a quoted number with the reader's decimal mark.
            cause = _(error.text) % error.params if "value" in error.params else words(error)
            return Fault(cause, line.number, column, field)


def find_table(grids: list[Grid], contract: str | None) -> Table:
    headed: list[tuple[Grid, Header]] = [(grid, header) for grid in grids if (header := find_header(grid))]
    if not headed:
        # Never by commas, which would read a column of prices such as 68,50 as prices and quantities.
        bare = [grid for grid in grids if grid.separator != "," and grid.lines]
        if contract and len(bare) == 1:
            return _table_without_header(bare[0])
        raise Unreadable(_why_no_header(grids))
    most = max(header.fields_named for _grid, header in headed)
    grid, header = next(one for one in headed if one[1].fields_named == most)
    others = [
        other
        for other, its in headed
        if other is not grid and (its.fields_named == most or {PRICE, QUANTITY} <= its.columns.keys())
    ]
    if others and grid.sheet:
        names = {"first": excerpt(grid.sheet), "second": excerpt(others[0].sheet)}
        raise Unreadable(Fault(_("The sheets “%(first)s” and “%(second)s” both have bids. Keep only one.") % names))
    if faults := list(header.faults((PRICE, QUANTITY) if contract else FIELDS)):
        raise Unreadable(*faults)
    return Table(grid, {field: columns[0] for field, columns in header.columns.items()}, header.line)


def _why_no_header(grids: list[Grid]) -> Fault:
    if grids and grids[0].cut_short:
        return grids[0].cut_short
    for grid in grids:
        if grid.hidden:
            cause = _("No header was found. The sheet “%(name)s” is hidden, and was not read.")
            return Fault(cause % {"name": excerpt(grid.sheet)})
    cause = _("No header was found. One of the first %(most)s rows must name the columns Contract, Price and Quantity.")
    first_row = min((grid.lines[0].number for grid in grids if grid.lines), default=None)
    return Fault(cause % {"most": MAX_ROWS_ABOVE}, first_row)


def _table_without_header(grid: Grid) -> Table:
    """The columns are in the form's order, with or without a contract before them."""
    used = sorted({column for line in grid.lines for column in line.filled})
    if len(used) not in (2, 3):
        cause = _(
            "No header that names Price and Quantity was found."
            " Without one there must be two columns: the price, then the quantity."
        )
        raise Unreadable(Fault(cause, grid.lines[0].number))
    return Table(grid, dict(zip(FIELDS[-len(used) :], used, strict=True)), None)
