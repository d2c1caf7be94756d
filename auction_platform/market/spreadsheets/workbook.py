"""The cells of an XLSX workbook, with what their formats and formulas say about them."""

import io
import re
from collections.abc import Iterator
from datetime import date
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook

from ...rules.contracts import MONTHS
from .grid import MAX_COLUMNS, Cell, Fault, Figure, Grid, Unreadable, Unusable, filled_lines
from .package import MAX_UNPACKED_BYTES, Package, open_package, too_large

MAX_CELLS = 2_000_000  # empty ones too: a tiny sheet can name a cell a million rows down
MAX_FORMAT_LENGTH = 255  # Excel's own limit
# In a number format: quoted text, a currency, an escaped sign; then what shows no text; then any other sign.
_FORMAT_PARTS = re.compile(
    r'"([^"]*)"|\[\$([^\]-]*)[^\]]*\]|\\(.)|\[[^\]]*\]|[_*].|general|e[+-]|[0-9#?.,@]|(.)', re.IGNORECASE
)
_PUNCTUATION = " \xa0-+()'."


def workbook_grids(content: bytes) -> list[Grid]:
    """One for each sheet."""
    try:
        return list(_Sheets(open_package(content)))
    except Unreadable:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise nearly anything
        raise Unreadable(Fault(_("This workbook is damaged, or is not XLSX. Save it again as XLSX or CSV."))) from None


class _Sheets:
    """openpyxl gives either stored values or formulas, so the workbook is read both ways, side by side."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.stored, self.written = (
            load_workbook(io.BytesIO(package.content), read_only=True, data_only=values, keep_links=False)
            for values in (True, False)
        )
        self.cells_left = MAX_CELLS
        self.characters_left = MAX_UNPACKED_BYTES  # one long text can be shared by every cell
        self.units: dict[str, str] = {}

    def __iter__(self) -> Iterator[Grid]:
        for stored, written in zip(self.stored.worksheets, self.written.worksheets, strict=True):
            if stored.sheet_state == "visible":
                yield Grid(filled_lines(self._rows(stored, written)), sheet=stored.title)
            else:
                yield Grid([], sheet=stored.title, hidden=True)

    def _rows(self, stored: Any, written: Any) -> Iterator[tuple[int, Iterator[Cell]]]:
        # Some programs state a sheet's size wrongly, which would cut rows off.
        stored.reset_dimensions()
        written.reset_dimensions()
        for number, (values, formulas) in enumerate(zip(stored.rows, written.rows, strict=True), start=1):
            self.cells_left -= len(values) + 1
            if self.cells_left < 0 or self.characters_left < 0:
                raise too_large()
            if values:
                yield number, map(self._cell, values[:MAX_COLUMNS], formulas)

    def _cell(self, stored: Any, written: Any) -> Cell:
        value = stored.value
        if written.data_type == "f" and (cause := self._not_calculated(stored)):
            return Unusable(cause)
        if value is None:
            return ""
        if isinstance(value, str):
            self.characters_left -= len(value)
            return value
        number_format = _number_format(stored)
        if number_format not in self.units:
            self.units[number_format] = _unit(number_format)
        unit = self.units[number_format]
        if type(value) in (int, float) and "%" not in unit:
            return Figure(value, unit, _sums_up_its_column(written))
        cause = _("This cell is a date, a percentage or a truth value. Make it a plain number.")
        return Unusable(cause, _date_text(value, number_format))

    def _not_calculated(self, stored: Any) -> str | None:
        if stored.value is None and stored.data_type != "str":  # "str": its stored value is the empty text
            return _("This formula has no stored value. Open the workbook, let it calculate, and save it.")
        holds_placeholder = self.package.calculates_on_load and stored.value in (0, "0")
        if holds_placeholder or self.package.left_uncalculated:
            return _("This formula was not calculated. Open the workbook, let it calculate, and save it again.")
        return None


def _number_format(cell: Any) -> str:
    try:
        return str(cell.number_format)[:MAX_FORMAT_LENGTH]
    except IndexError:  # a style that the workbook does not define, which Excel shows plainly
        return "General"


def _unit(number_format: str) -> str:
    """The text that a format shows beside a number, such as "$" or "MWh"."""
    shown = "".join("".join(groups) for groups in _FORMAT_PARTS.findall(number_format))
    positive_and_negative = [section.strip(_PUNCTUATION) for section in shown.split(";")[:2]]
    return " ".join(dict.fromkeys(filter(None, positive_and_negative)))


def _sums_up_its_column(cell: Any) -> bool:
    """The whole formula must, since =100-SUM(C2:C4) is a step that takes what is left."""
    if cell.data_type != "f":
        return False
    formula = str(getattr(cell.value, "text", cell.value)).upper().replace("$", "").lstrip("=+")
    if formula.startswith(("SUBTOTAL(", "AGGREGATE(", "_XLFN.AGGREGATE(")):
        return True
    own_range = f"{cell.column_letter}[0-9]+:{cell.column_letter}[0-9]+"
    return bool(re.match(rf"(?:ROUND\()?(?:SUM|SUMPRODUCT|AVERAGE|MEDIAN)\((?:[A-Z0-9:]+[,*])?{own_range}", formula))


def _date_text(value: object, number_format: str) -> str:
    """Excel turns a typed "Jan-28" into a date, and shows it without its day."""
    if not isinstance(value, date):
        return ""
    if "d" in number_format.lower():
        return f"{value:%Y-%m-%d}"
    return f"{MONTHS[value.month - 1]}-{value:%y}"
