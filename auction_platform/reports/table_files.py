"""A table as CSV and as JSON, a row at a time."""

import csv
import json
from collections.abc import Iterator

from ..journal.encoding import FORMAT_VERSION
from .tables import Table, Type, Value

BYTE_ORDER_MARK = "\ufeff"  # without it, Excel reads UTF-8 as the local code page
FORMULA_STARTS = ("=", "+", "-", "@", "＝", "＋", "－", "＠", "'")


class _Echo:
    """Makes a csv writer return each line."""

    def write(self, line: str) -> str:
        return line


def csv_lines(table: Table) -> Iterator[bytes]:
    writer = csv.writer(_Echo())
    yield (BYTE_ORDER_MARK + writer.writerow(table.columns)).encode()
    types = table.columns.values()
    for row in table.rows:
        yield writer.writerow(map(_csv_cell, row, types)).encode("utf-8", "backslashreplace")


def _csv_cell(value: Value, kind: Type) -> Value:
    if isinstance(value, bool):
        return "true" if value else "false"
    # An apostrophe is escaped too, so that dropping a leading one always gives the text back.
    if kind is Type.TEXT and isinstance(value, str) and value:
        return f"'{value}" if value.lstrip().startswith(FORMULA_STARTS) or not value[0].isprintable() else value
    return value


def json_lines(table: Table) -> Iterator[bytes]:
    heading = {"format": FORMAT_VERSION, "table": table.name, "columns": table.columns}
    yield f'{json.dumps(heading)[:-1]}, "rows": [\n'.encode()
    for number, row in enumerate(table, start=1):
        yield f"{json.dumps(row)}{',' if number < len(table.rows) else ''}\n".encode()
    yield b"]}\n"
