"""A row that names no contract goes to a lot only if nothing about it speaks of another."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Cell, Fault, Line
from ....rules.contracts import Contract, parse_contract
from ....rules.reasons import excerpt
from .headers import CONTRACT, heading_words
from .periods import Names, lot_dated, lot_named
from .spelling import LINKING, vocabulary
from .table import Table

_PERIOD_HEADINGS = vocabulary(
    "delivery entrega fornecimento suministro period periodo maturity maturidade vencimento vencimiento tenor prazo"
    " plazo year ano quarter trimestre month mes week semana start end inicio fim fin"
)
_BESIDE_A_HEADING = LINKING | vocabulary("date data fecha day dia first last primeiro primer ultimo")
_YEAR = re.compile(r"20[2-9][0-9]")
_NUMBER = re.compile(r"-?[0-9 ]*(?:[.,][0-9]+)?")
_FIRST_OF_A_MONTH = re.compile(r"20[0-9]{2}-[0-9]{2}-01|0?1[./-][0-9]{1,2}[./-](?:20)?[0-9]{2}")


class Lots:
    def __init__(self, table: Table) -> None:
        self.table = table
        self.of_periods = {
            column for column, texts in table.other_columns.items() if self._holds_periods(column, texts)
        }

    def faults_above(self, code: str) -> Iterator[Fault]:
        """In the sheet's name, the titles and the header, where a year alone may be that of a shorter lot."""
        contract = parse_contract(code)
        texts: list[tuple[Cell, int | None, int | None]] = [(self.table.grid.sheet, None, None)]
        for line in filter(None, [*self.table.titles, self.table.header]):
            texts += [(cell, line.number, column) for column, cell in line.filled.items()]
        for cell, row, column in texts:
            if str(cell) != str(contract.start.year) and lot_named(str(cell), contract) is Names.ANOTHER_LOT:
                yield _another_lot(cell, code, row, column)

    def faults_in_note(self, line: Line, code: str) -> Iterator[Fault]:
        """A row of text may head the rows below it."""
        for column, cell in line.filled.items():
            if lot_named(str(cell), parse_contract(code)) is Names.ANOTHER_LOT:
                yield _another_lot(cell, code, line.number, column)

    def faults_in_step(self, line: Line, code: str, naming: Line | None) -> Iterator[Fault]:
        """What also stands in the row `naming`, which gave the contract, is no news."""
        contract = parse_contract(code)
        for column, cell in self.table.other_cells(line).items():
            text, holds_periods = str(cell), column in self.of_periods
            if (naming and naming[column] == cell) or (not holds_periods and self._is_figure(column, text, contract)):
                continue
            names = lot_named(text, contract)
            if holds_periods and names is Names.NO_LOT:
                names = lot_dated(text, contract)
            if names is Names.ANOTHER_LOT:
                yield _another_lot(cell, code, line.number, column)
            elif holds_periods and names is Names.NO_LOT:
                cause = _(
                    "“%(value)s” may not be %(contract)s. Give each row its contract, in a column headed Contract."
                )
                yield Fault(cause % {"value": excerpt(text), "contract": code}, line.number, column, CONTRACT)

    def _is_figure(self, column: int, text: str, contract: Contract) -> bool:
        """Rather than a later year that every row repeats."""
        if _YEAR.fullmatch(text) and self.table.other_columns.get(column) == {text}:
            return int(text) <= contract.start.year
        return bool(_NUMBER.fullmatch(text))

    def _holds_periods(self, column: int, texts: set[str]) -> bool:
        heading = heading_words(self.table.heading(column)) - _BESIDE_A_HEADING
        if heading and heading <= _PERIOD_HEADINGS:
            return True
        if len(texts) == 1:
            return False
        return all(map(_YEAR.fullmatch, texts)) or all(map(_FIRST_OF_A_MONTH.match, texts))


def _another_lot(cell: Cell, code: str, row: int | None, column: int | None) -> Fault:
    cause = _("“%(value)s” is not %(contract)s. Give each row its contract, in a column headed Contract.")
    return Fault(cause % {"value": excerpt(str(cell)), "contract": code}, row, column, CONTRACT)
