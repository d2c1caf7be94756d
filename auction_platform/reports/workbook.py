"""Tables as XLSX, a sheet for each."""

import io
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import cache
from itertools import islice
from typing import Any

from xlsxwriter import Workbook
from xlsxwriter.utility import xl_rowcol_to_cell
from xlsxwriter.worksheet import Worksheet

from .tables import Table, Tables, Type, Value

MAX_ROWS = 1_048_575  # of a sheet, below its header
WIDEST, ROWS_MEASURED = 70, 500
PRACTICE = "PRACTICE"
MAX_CELL_LENGTH, MAX_DIGITS = 32_767, 15  # a longer text is cut, and a spreadsheet rounds a longer number
PART_LENGTH = 4_000  # fits a cell even if every character needs an escape
LONG_TEXTS = "long_texts"
LONG_TEXT_COLUMNS = {"sheet": Type.TEXT, "cell": Type.TEXT, "part": Type.INTEGER, "text": Type.TEXT}
# What XML cannot hold, and an underscore that would be read as the start of such an escape (ECMA-376, ST_Xstring).
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def workbook(tables: Tables, practice: bool) -> bytes:
    output = io.BytesIO()
    long_texts = Table(LONG_TEXTS, LONG_TEXT_COLUMNS, [])
    with Workbook(output, {"constant_memory": True}) as book:
        for table in tables.values():
            for sheet in _sheets(table, practice):
                _move_long_texts(sheet, long_texts)
                _write(book, sheet, practice)
        if long_texts.rows:
            for sheet in _sheets(long_texts, practice):
                _write(book, sheet, practice)
    return output.getvalue()


def _sheets(table: Table, practice: bool) -> Iterator[Table]:
    if practice:
        table = Table(table.name, {PRACTICE: Type.TEXT, **table.columns}, [(PRACTICE, *row) for row in table.rows])
    for part, start in enumerate(range(0, len(table.rows) or 1, MAX_ROWS), start=1):
        name = table.name if part == 1 else f"{table.name}_{part}"
        yield Table(name, table.columns, table.rows[start : start + MAX_ROWS])


def _move_long_texts(sheet: Table, long_texts: Table) -> None:
    """Leave the start of each in its cell, with a note of where the whole is."""
    text_columns = [column for column, kind in enumerate(sheet.columns.values()) if kind is Type.TEXT]
    for index, row in enumerate(sheet.rows):
        for column in text_columns:
            text = row[column]
            if not isinstance(text, str) or _fits_a_cell(text):
                continue
            address = xl_rowcol_to_cell(index + 1, column)
            for part, start in enumerate(range(0, len(text), PART_LENGTH), start=1):
                long_texts.rows.append((sheet.name, address, part, text[start : start + PART_LENGTH]))
            note = f"[whole in the sheet {LONG_TEXTS}] {text[:PART_LENGTH]}…"
            row = sheet.rows[index] = (*row[:column], note, *row[column + 1 :])


def _fits_a_cell(text: str) -> bool:
    """Excel counts in UTF-16, where an emoji is two."""
    return len(text) <= PART_LENGTH or len(_escaped(text).encode("utf-16-le")) // 2 <= MAX_CELL_LENGTH


def _escaped(text: str) -> str:
    if text.isprintable() and "_x" not in text:
        return text
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


class _Sheet(Worksheet):
    @staticmethod
    def _escape_control_characters(data: object) -> str:
        """XlsxWriter's own fails on half a surrogate pair, and changes some texts that look like escapes."""
        return _escaped(str(data))


class _Cells:
    """Writes each value with its own type, so that no text can become a formula or a link."""

    def __init__(self, book: Any, sheet: Any) -> None:
        self._sheet = sheet
        self._number_format = cache(lambda pattern: book.add_format({"num_format": pattern}))
        self._quoted = book.add_format({"quote_prefix": True})  # so that it stays text when someone edits the cell

    def write(self, row: int, column: int, value: Value, kind: Type) -> None:
        """A time stays ISO text: a spreadsheet's own has no zone, and drops the microseconds that decide priority."""
        if isinstance(value, str):
            self._write_text(row, column, value, kind)
        elif isinstance(value, bool):
            in_words = self._number_format('"TRUE";"TRUE";"FALSE"')  # or LibreOffice shows 1 and 0
            self._sheet.write_boolean(row, column, value, in_words)
        elif value is None:
            return
        elif abs(value) < 10**MAX_DIGITS:
            self._sheet.write_number(row, column, value)
        else:
            self._sheet.write_string(row, column, str(value))

    def _write_text(self, row: int, column: int, text: str, kind: Type) -> None:
        if kind is Type.DATE:
            self._sheet.write_datetime(row, column, date.fromisoformat(text), self._number_format("yyyy-mm-dd"))
        elif kind is Type.DECIMAL and len(text.lstrip("-").replace(".", "")) <= MAX_DIGITS:
            pattern = "#,##0." + "0" * len(text.partition(".")[2])
            self._sheet.write_number(row, column, Decimal(text), self._number_format(pattern))
        elif text:
            self._sheet.write_string(row, column, text, self._quoted if text.startswith(("=", "#")) else None)


def _write(book: Any, table: Table, practice: bool) -> None:
    sheet = book.add_worksheet(table.name, _Sheet)
    _lay_out(sheet, table)
    for column, (name, kind) in enumerate(table.columns.items()):
        sheet.write_string(0, column, name, _heading_format(book, kind, practice))
    cells, types = _Cells(book, sheet), list(table.columns.values())
    for number, row in enumerate(table.rows, start=1):
        for column, value in enumerate(row):
            cells.write(number, column, value, types[column])


def _lay_out(sheet: Any, table: Table) -> None:
    for column, (name, kind) in enumerate(table.columns.items()):
        shown = [len(str(row[column])) for row in islice(table.rows, ROWS_MEASURED) if row[column] is not None]
        room = 7 if kind is Type.DECIMAL else 4  # for separators, and the filter's button
        sheet.set_column(column, column, min(max([len(name), *shown]) * 1.1 + room, WIDEST))
    sheet.freeze_panes(1, 0)
    sheet.autofilter(0, 0, len(table.rows), len(table.columns) - 1)
    sheet.repeat_rows(0)
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.hide_gridlines(0)  # 0 hides none, so they are printed too


def _heading_format(book: Any, kind: Type, practice: bool) -> Any:
    heading = book.add_format({"bold": True, "font_color": "#FFFFFF", "bg_color": "#7A4A00" if practice else "#101B2A"})
    if kind not in (Type.TEXT, Type.TIME):
        heading.set_align("right")
        heading.set_indent(2)  # past the filter's button
    return heading
