"""From a file's bytes to its rows, or to every fault in it."""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _

from ....market.wording import words
from ....rules.reasons import BadValue, excerpt
from .grid import Fault, Grid, Line, Unreadable, Unusable
from .headers import CONTRACT, FIELDS, PRICE, QUANTITY, Header, find_header, is_units_row
from .text import text_grids
from .values import Value, read_contract, read_price, read_quantity, without_unit
from .workbook import workbook_grids

_READERS: dict[str, Callable[[Value], Any]] = {CONTRACT: read_contract, PRICE: read_price, QUANTITY: read_quantity}
_BEFORE_COMMA = re.compile(r"-?[0-9][0-9 .]*")
_AFTER_COMMA = {PRICE: re.compile(r"[0-9]{1,3}|[0-9]{3}\.[0-9]+"), QUANTITY: re.compile(r"[0-9]{3}|00?")}
_NUMERIC = re.compile(r"[0-9][0-9 .]*")
_PART_OF_A_CODE = re.compile(r"\b(?:F[PT][BK]|(?:Q[1-4]|YR|(?<=\bM )[A-Z]{3})-[0-9]{2})\b")


@dataclass(frozen=True)
class Row:
    contract: str
    price: Decimal
    quantity: int


@dataclass(frozen=True)
class _Table:
    grid: Grid
    columns: dict[str, int]
    header: Line | None

    @property
    def body(self) -> list[Line]:
        header = self.header
        if header is None:
            return self.grid.lines
        below = [line for line in self.grid.lines if line.number > header.number and line.cells != header.cells]
        return below[1:] if below and is_units_row(below[0], self.columns) else below


def read_rows(content: bytes, contract: str | None = None) -> list[Row]:
    """Given a contract, as for cells pasted into one lot's form, neither a header nor a contract column is needed."""
    table = _find_table(workbook_grids(content) if content.startswith(b"PK\x03\x04") else text_grids(content), contract)
    rows, faults = [], list(_rows_above_header(table))
    if contract and CONTRACT not in table.columns:
        faults += _other_contracts(table.grid, contract)
    for line in table.body:
        if found := list(_shape_faults(table, line)):
            faults += found
        elif not _is_blank(table, line):
            values = {field: _value(line, column, field) for field, column in table.columns.items()}
            faults += [value for value in values.values() if isinstance(value, Fault)]
            rows.append(Row(**{CONTRACT: contract, **values}))
    if table.grid.cut_short:
        faults.append(table.grid.cut_short)
    if faults or not rows:
        raise Unreadable(*faults or [Fault(_("There is no row with a price and a quantity."))])
    return rows


def _find_table(grids: list[Grid], contract: str | None) -> _Table:
    headed: list[tuple[Grid, Header]] = [(grid, header) for grid in grids if (header := find_header(grid))]
    if not headed:
        # Never by commas, which would read a column of prices such as 68,50 as prices and quantities.
        bare = [grid for grid in grids if grid.separator != "," and grid.lines]
        if contract and len(bare) == 1:
            return _table_without_header(bare[0])
        if grids and grids[0].cut_short:
            raise Unreadable(grids[0].cut_short)
        cause = _("No header was found. One row must name the columns Contract, Price and Quantity.")
        raise Unreadable(Fault(cause, min((grid.lines[0].number for grid in grids if grid.lines), default=None)))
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
    return _Table(grid, {field: columns[0] for field, columns in header.columns.items()}, header.line)


def _table_without_header(grid: Grid) -> _Table:
    """The columns are in the form's order, with or without a contract before them."""
    used = sorted({column for line in grid.lines for column, cell in enumerate(line.cells) if cell != ""})
    if len(used) not in (2, 3):
        cause = _("Without a header there must be two columns: the price, then the quantity.")
        raise Unreadable(Fault(cause, grid.lines[0].number))
    return _Table(grid, dict(zip(FIELDS[-len(used) :], used, strict=True)), None)


def _rows_above_header(table: _Table) -> Iterator[Fault]:
    """What stands there is passed over as a title, which a whole bid is not."""
    for line in table.grid.lines:
        if table.header is None or line is table.header:
            return
        if not any(isinstance(_value(line, column, field), Fault) for field, column in table.columns.items()):
            yield Fault(_("This row is above the header. Move it below, or delete it."), line.number)


def _other_contracts(grid: Grid, contract: str) -> Iterator[Fault]:
    """Without a contract column every row would go to one lot, though a title or an unknown column names another."""
    cause = _("“%(value)s” is not %(contract)s. Give each row its contract, in a column headed Contract.")
    texts: list[tuple[object, int | None, int | None]] = [(grid.sheet, None, None)]
    texts += [(cell, line.number, column) for line in grid.lines for column, cell in enumerate(line.cells)]
    for text, row, column in texts:
        if isinstance(text, str) and {*_PART_OF_A_CODE.findall(text.upper())} - {*contract.upper().split()}:
            yield Fault(cause % {"value": excerpt(text), "contract": contract}, row, column, CONTRACT)


def _is_blank(table: _Table, line: Line) -> bool:
    """A row of the template that was not filled in, or a note beside the table."""
    if line[table.columns[PRICE]] != "" or line[table.columns[QUANTITY]] != "":
        return False
    column = table.columns.get(CONTRACT)
    if column is not None and line[column] != "":
        return not isinstance(_value(line, column, CONTRACT), Fault)
    # A row with another separator falls whole into the first column, and must not be lost.
    return not (table.grid.separator and re.search("[0-9]", str(line[0])))


def _shape_faults(table: _Table, line: Line) -> Iterator[Fault]:
    if table.header is None:
        column = table.columns[QUANTITY]
        if re.search("[.,][0-9]{1,2}$", str(line[column])):
            cause = _("This looks like a price. Without a header the price comes first, then the quantity.")
            yield Fault(cause, line.number, column, QUANTITY)
    elif table.grid.separator == ",":
        yield from _comma_faults(
            table.columns, len(table.header.cells), [without_unit(str(cell)) for cell in line.cells], line.number
        )


def _comma_faults(columns: dict[str, int], width: int, cells: list[str], row: int) -> Iterator[Fault]:
    """An unquoted 68,50 becomes two cells, and pushes a number into a column that is not read."""
    overflows = any(cells[width:])
    for field, after_comma in _AFTER_COMMA.items():
        column = columns[field]
        before, after = [*cells[column : column + 2], "", ""][:2]
        unread = [cell for index, cell in enumerate(cells) if index > column and index not in columns.values()]
        could_be_one = _BEFORE_COMMA.fullmatch(before) and after_comma.fullmatch(after)
        if (
            could_be_one
            and not re.search(r"\.[0-9]{1,2}$", before)
            and (overflows or any(map(_NUMERIC.fullmatch, unread)))
        ):
            cause = _(
                "“%(value)s” may be one number split by its comma. Put it in quotes, or separate with semicolons."
            )
            yield Fault(cause % {"value": excerpt(f"{before},{after}")}, row, column, field)
            return
    if overflows:
        yield Fault(_("This row has more cells than the header."), row, width)


def _value(line: Line, column: int, field: str) -> Any:
    cell = line[column]
    if isinstance(cell, Unusable) or cell == "":
        return Fault(cell.cause if isinstance(cell, Unusable) else _("This cell is empty."), line.number, column, field)
    try:
        return _READERS[field](cell)
    except BadValue as error:
        # Not through `words`, which would respell a quoted number with the reader's decimal mark.
        cause = _(error.text) % error.params if "value" in error.params else words(error)
        return Fault(cause, line.number, column, field)
