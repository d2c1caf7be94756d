"""XLSX workbooks, read within fixed bounds."""

import io
import re
import zipfile
from collections.abc import Iterator
from typing import Any

from django.utils.translation import gettext as _
from openpyxl import load_workbook

from .grid import MAX_COLUMNS, Cell, Fault, Grid, Unreadable, Unusable, filled_lines

MAX_UNPACKED_MB = 5
MAX_CELLS = 2_000_000  # empty ones too: a tiny sheet can name a cell a million rows down
# openpyxl reads a text formula with no stored value like one whose stored value is the empty text.
_TEXT_FORMULA_WITHOUT_VALUE = re.compile(rb' t="str"(?=[^<>]{0,200}>\s*<f[^<>]{0,200}(?:/>|>[^<]*</f>)\s*</c>)')


def workbook_grids(content: bytes) -> list[Grid]:
    """One for each sheet that is not hidden."""
    try:
        return list(_Sheets(_unpacked(content)))
    except Unreadable:
        raise
    except Exception:  # a damaged workbook makes openpyxl raise nearly anything
        raise Unreadable(Fault(_("This workbook is damaged, or is not XLSX. Save it again as XLSX or CSV."))) from None


def _too_large() -> Unreadable:
    cause = _("This workbook unpacks to more than %(most)s MB. Copy the rows into a new one.")
    return Unreadable(Fault(cause % {"most": MAX_UNPACKED_MB}))


def _unpacked(content: bytes) -> bytes:
    """The same archive without compression, so that nothing later can inflate past the size that a part declares."""
    plain = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as packed, zipfile.ZipFile(plain, "w") as copy:
        parts = {part.filename: part for part in packed.infolist()}.values()
        if sum(part.file_size for part in parts) > MAX_UNPACKED_MB * 1024 * 1024:
            raise _too_large()
        for part in parts:
            if part.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                raise zipfile.BadZipFile(part.filename)
            with packed.open(part) as stream:
                copy.writestr(part.filename, _TEXT_FORMULA_WITHOUT_VALUE.sub(b"", stream.read(part.file_size)))
    return plain.getvalue()


class _Sheets:
    """openpyxl gives either stored values or formulas, so the workbook is read both ways, side by side."""

    def __init__(self, content: bytes) -> None:
        self.stored, self.written = (
            load_workbook(io.BytesIO(content), read_only=True, data_only=values, keep_links=False)
            for values in (True, False)
        )
        self.cells_left = MAX_CELLS

    def __iter__(self) -> Iterator[Grid]:
        for stored, written in zip(self.stored.worksheets, self.written.worksheets, strict=True):
            if stored.sheet_state == "visible":
                yield Grid(filled_lines(self._rows(stored, written)), sheet=stored.title)

    def _rows(self, stored: Any, written: Any) -> Iterator[tuple[int, Iterator[Cell]]]:
        # Some programs state a sheet's size wrongly, which would cut rows off.
        stored.reset_dimensions()
        written.reset_dimensions()
        for number, (values, formulas) in enumerate(zip(stored.rows, written.rows, strict=True), start=1):
            self.cells_left -= len(values) + 1
            if self.cells_left < 0:
                raise _too_large()
            if values:
                yield number, map(_cell, values[:MAX_COLUMNS], formulas)


def _cell(stored: Any, written: Any) -> Cell:
    value = stored.value
    if value is None:
        if written.data_type == "f" and stored.data_type != "str":  # "str": its stored value is the empty text
            return Unusable(_("This formula has no stored value. Open the workbook, let it calculate, and save it."))
        return ""
    if isinstance(value, str) or (type(value) in (int, float) and "%" not in stored.number_format):
        return value  # type: ignore[no-any-return]
    return Unusable(_("This cell is a date, a percentage or a truth value. Make it a plain number."))
