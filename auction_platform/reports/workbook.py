"""Tables as XLSX, a sheet for each."""

import io
import re
from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from itertools import islice
from typing import Any

from openpyxl import Workbook
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Alignment, Font, PatternFill
from openpyxl.utils import get_column_letter

from .tables import Table, Tables, Type, Value

MAX_ROWS = 1_048_575  # of a sheet, below its header
WIDEST, ROWS_MEASURED = 70, 500
PRACTICE = "PRACTICE"
MAX_CELL_LENGTH, MAX_DIGITS = 32_767, 15  # openpyxl cuts a longer text, and a spreadsheet rounds a longer number
PART_LENGTH = 4_000  # fits a cell even if every character needs an escape
LONG_TEXTS = "long_texts"
LONG_TEXT_COLUMNS = {"sheet": Type.TEXT, "cell": Type.TEXT, "part": Type.INTEGER, "text": Type.TEXT}
# What XML cannot hold, and an underscore that would be read as the start of such an escape (ECMA-376, ST_Xstring).
_NEEDS_ESCAPE = re.compile("[\x00-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4})")


def workbook(tables: Tables, practice: bool) -> bytes:
    book = Workbook(write_only=True)
    book.properties.creator = None
    long_texts = Table(LONG_TEXTS, LONG_TEXT_COLUMNS, [])
    for table in tables.values():
        for sheet in _sheets(table, practice):
            _move_long_texts(sheet, long_texts)
            _write(book.create_sheet(sheet.name), sheet, practice)
    if long_texts.rows:
        for sheet in _sheets(long_texts, practice):
            _write(book.create_sheet(sheet.name), sheet, practice)
    output = io.BytesIO()
    book.save(output)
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
            address = f"{get_column_letter(column + 1)}{index + 2}"
            for part, start in enumerate(range(0, len(text), PART_LENGTH), start=1):
                long_texts.rows.append((sheet.name, address, part, text[start : start + PART_LENGTH]))
            note = f"[whole in the sheet {LONG_TEXTS}] {text[:PART_LENGTH]}…"
            row = sheet.rows[index] = (*row[:column], note, *row[column + 1 :])


def _fits_a_cell(text: str) -> bool:
    """Excel counts in UTF-16, where an emoji is two."""
    return len(text) <= PART_LENGTH or len(_escaped(text).encode("utf-16-le")) // 2 <= MAX_CELL_LENGTH


def _escaped(text: str) -> str:
    return _NEEDS_ESCAPE.sub(lambda match: f"_x{ord(match[0]):04X}_", text)


def _write(sheet: Any, table: Table, practice: bool) -> None:
    for index, (name, kind) in enumerate(table.columns.items()):
        shown = [len(str(row[index])) for row in islice(table.rows, ROWS_MEASURED) if row[index] is not None]
        room = 7 if kind is Type.DECIMAL else 4  # for separators, and the filter's button
        sheet.column_dimensions[get_column_letter(index + 1)].width = min(max([len(name), *shown]) * 1.1 + room, WIDEST)
    sheet.freeze_panes, sheet.print_title_rows = "A2", "1:1"
    sheet.auto_filter.ref = f"A1:{get_column_letter(len(table.columns))}{len(table.rows) + 1}"
    sheet.page_setup.orientation, sheet.page_setup.fitToHeight = "landscape", 0
    sheet.sheet_properties.pageSetUpPr.fitToPage = sheet.print_options.gridLines = True
    sheet.append([_heading(sheet, name, kind, practice) for name, kind in table.columns.items()])
    types = table.columns.values()
    for row in table.rows:
        sheet.append([_cell(sheet, value, kind) for value, kind in zip(row, types, strict=True)])


def _heading(sheet: Any, name: str, kind: Type, practice: bool) -> Any:
    cell = WriteOnlyCell(sheet, name)
    cell.font, cell.fill = (
        Font("Calibri", 11, bold=True, color="FFFFFF"),
        PatternFill("solid", "7A4A00" if practice else "101B2A"),
    )
    cell.alignment = (
        Alignment("left") if kind in (Type.TEXT, Type.TIME) else Alignment("right", indent=2)
    )  # past the button
    return cell


def _formatted(sheet: Any, value: Any, number_format: str) -> Any:
    cell = WriteOnlyCell(sheet, value)
    cell.number_format = number_format
    return cell


def _cell(sheet: Any, value: Value, kind: Type) -> Any:
    """A time stays ISO text: a spreadsheet's own has no zone, and drops the microseconds that decide priority."""
    if isinstance(value, bool):
        return _formatted(sheet, value, '"TRUE";"TRUE";"FALSE"')  # or LibreOffice shows 1 and 0
    if isinstance(value, int) and abs(value) >= 10**MAX_DIGITS:
        return str(value)
    if not isinstance(value, str):
        return value
    if kind is Type.DATE:
        return date.fromisoformat(value)
    if kind is Type.DECIMAL and len(value.lstrip("-").replace(".", "")) <= MAX_DIGITS:
        return _formatted(sheet, Decimal(value), "#,##0." + "0" * len(value.partition(".")[2]))
    text = _escaped(value)
    if not text.startswith(("=", "#")):
        return text
    cell = WriteOnlyCell(sheet, text)
    cell.data_type, cell.quotePrefix = "s", True  # or it would be a formula, or an error's code
    return cell
