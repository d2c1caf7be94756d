"""From a file's bytes to its rows, or to every fault in it."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Fault, Grid, Line, PassedOver, Unreadable
from ....market.spreadsheets.reading import read_grids
from ....rules.reasons import excerpt
from .commas import comma_faults
from .headers import CONTRACT, PRICE, QUANTITY
from .lots import Lots
from .sides import Sides, purchases_in_note, purchases_in_titles
from .table import Table, find_table
from .totals import Totals

MAX_FILLED_CELLS = 50_000  # each is searched for periods, sides and totals, in a process that also takes bids
# A row with another separator falls whole into one cell, and must not be lost as a note.
_TWO_NUMBERS = re.compile(r"[0-9](?: ?€| ?eur| ?mw)?\"?[;,| ]+\"?(?:€ ?)?-?[0-9]", re.IGNORECASE)
_WORDS_FIRST = re.compile(r"[#*/( -]*(?!eur ?[0-9]|f[pt][bk] )[^\W\d]{2}", re.IGNORECASE)


@dataclass(frozen=True)
class Row:
    contract: str
    price: Decimal
    quantity: int


@dataclass(frozen=True)
class Reading:
    rows: list[Row]
    passed_over: list[PassedOver]


def read_rows(content: bytes, contract: str | None = None) -> list[Row]:
    return read_file(content, contract).rows


def read_file(content: bytes, contract: str | None = None) -> Reading:
    """Given a contract, as for cells pasted into one lot's form, neither a header nor a contract column is needed."""
    grids = read_grids(content)
    table = find_table(grids, contract)
    if sum(len(line.filled) for line in table.grid.lines) > MAX_FILLED_CELLS:
        cause = _("A table may have at most %(most)s cells that are filled in. Delete the columns that are not needed.")
        raise Unreadable(Fault(cause % {"most": MAX_FILLED_CELLS}))
    reader = _Reader(table, contract)
    reader.read_titles()
    for line in table.body:
        reader.read(line)
    if table.grid.cut_short:
        reader.faults.append(table.grid.cut_short)
    if reader.faults:
        raise Unreadable(*reader.faults)
    if not reader.rows:
        raise Unreadable(Fault(_("There is no row with a price and a quantity.")))
    return Reading(reader.rows, [*_other_sheets(grids, table), *reader.passed_over])


def _other_sheets(grids: list[Grid], table: Table) -> Iterator[PassedOver]:
    for grid in grids:
        name = {"name": excerpt(grid.sheet)}
        if grid.hidden:
            yield PassedOver("sheet", _("The sheet “%(name)s” is hidden.") % name)
        elif grid.sheet and grid.lines and grid is not table.grid:
            yield PassedOver("sheet", _("The sheet “%(name)s” has no header that names Price and Quantity.") % name)


class _Reader:
    """Goes down a table. Each row becomes a step, is passed over, or adds to the faults."""

    def __init__(self, table: Table, contract: str | None) -> None:
        self.table = table
        self.sides, self.lots, self.totals = Sides(table), Lots(table), Totals(table)
        self.rows: list[Row] = []
        self.passed_over: list[PassedOver] = []
        self.faults: list[Fault] = []
        self.contract_column = table.columns.get(CONTRACT)
        # The lot of a row that names none, and the row above that named it.
        self.contract = contract if self.contract_column is None else None
        self.naming: Line | None = None
        self.names_every_row = False

    def read_titles(self) -> None:
        for line in self.table.titles:
            if any(isinstance(self.table.value(line, field), Fault) for field in self.table.columns):
                self._pass_over(line, "title", _("“%(value)s” stands above the header."))
            else:
                self.faults.append(Fault(_("This row is above the header. Move it below, or delete it."), line.number))
        self.faults += purchases_in_titles(self.table)
        if self.contract:
            self.faults += self.lots.faults_above(self.contract)

    def read(self, line: Line) -> None:
        if self.table.repeats_header(line):
            self.passed_over.append(PassedOver("header", _("It repeats the header."), line.number))
            self._end_block()
        elif self._holds_only_a_contract(line):
            self._take_contract(line)
        elif self._is_note(line):
            self._read_note(line)
        elif isinstance(total := self.totals.judge(line), PassedOver):
            self.passed_over.append(total)
            self._read_total(line)
        elif faults := list(self._shape_faults(line)):
            self.faults += faults
        elif total:
            self.faults.append(total)
        else:
            self._read_step(line)

    def _read_step(self, line: Line) -> None:
        contract = self._contract_of(line)
        price, quantity = self.table.value(line, PRICE), self.table.value(line, QUANTITY)
        if isinstance(contract, Fault) or isinstance(price, Fault) or isinstance(quantity, Fault):
            self.faults += [value for value in (contract, price, quantity) if isinstance(value, Fault)]
        else:
            self.rows.append(Row(contract, price, quantity))
            self.totals.count(contract, price, quantity)
        self.faults += self.sides.faults(line)

    def _read_note(self, line: Line) -> None:
        self._pass_over(line, "note", _("“%(value)s” has neither a price nor a quantity."))
        self.faults += purchases_in_note(line)
        if self.contract_column is not None and line[self.contract_column] != "":
            self._take_contract(line)
        elif self.contract:
            self._check_lot(line, self.contract)

    def _read_total(self, line: Line) -> None:
        """A label such as "Total Cal-29" says whose rows stand above it."""
        if self.contract_column is None and self.contract:
            self.faults += self.lots.faults_in_note(line, self.contract)
        self._end_block()

    def _check_lot(self, note: Line, contract: str) -> None:
        faults = list(self.lots.faults_in_note(note, contract))
        if self.contract_column is None:
            self.faults += faults
        elif faults:
            self._end_block()

    def _contract_of(self, line: Line) -> str | Fault:
        if self.contract_column is not None and line[self.contract_column] != "":
            return self._take_contract(line)
        is_stray = self.contract_column is not None and not self.table.has_figures(line)
        if self.contract is None or self.names_every_row or is_stray:
            cause = _("This cell is empty, and it is not clear which contract the row is for.")
            return Fault(cause, line.number, self.contract_column, CONTRACT)
        self.faults += self.lots.faults_in_step(line, self.contract, self.naming)
        return self.contract

    def _take_contract(self, line: Line) -> str | Fault:
        contract: str | Fault = self.table.value(line, CONTRACT)
        if isinstance(contract, Fault):
            self._end_block()
            return contract
        # Where a lot's rows each repeat its code, one without the code is something else, such as their total.
        self.names_every_row = contract == self.contract
        self.contract, self.naming = contract, line
        return contract

    def _end_block(self) -> None:
        if self.contract_column is not None:
            self.contract = None

    def _holds_only_a_contract(self, line: Line) -> bool:
        """A row of the template that was not filled in, or the heading of a lot's rows."""
        return list(line.filled) == [self.contract_column] and not isinstance(self.table.value(line, CONTRACT), Fault)

    def _is_note(self, line: Line) -> bool:
        first, *others = line.filled.values()
        if self.table.grid.separator and _TWO_NUMBERS.search(str(first)) and not re.search("[0-9]:[0-9]", str(first)):
            return False
        if not self.table.has_figures(line):
            return True
        return not others and isinstance(first, str) and bool(_WORDS_FIRST.match(first))

    def _shape_faults(self, line: Line) -> Iterator[Fault]:
        table = self.table
        if table.header is None:
            column = table.columns[QUANTITY]
            if re.search("[.,][0-9]{1,2}$", str(line[column])):
                cause = _("This looks like a price. Without a header the price comes first, then the quantity.")
                yield Fault(cause, line.number, column, QUANTITY)
        elif table.grid.separator == ",":
            yield from comma_faults(table.columns, len(table.header.cells), line)

    def _pass_over(self, line: Line, code: str, cause: str) -> None:
        text = " ".join(map(str, line.filled.values()))
        self.passed_over.append(PassedOver(code, cause % {"value": excerpt(text)}, line.number))
