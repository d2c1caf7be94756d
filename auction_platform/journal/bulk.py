"""Storing hundreds of permanent rows at once.

`bulk_create` spends most of its time preparing each value in Python. PostgreSQL can take all the rows as one JSON text
instead. That is a single statement, so the time limits apply, which they would not to a process that froze in a COPY.
"""

from collections.abc import Mapping, Sequence
from typing import Any

import orjson
from django.db import connection

from .models import Permanent

Values = Mapping[str, Any]  # a row's every column but its id, in types that JSON can hold, times and UUIDs


def insert_values(table: type[Permanent], rows: Sequence[Values]) -> None:
    if connection.vendor == "postgresql":
        _insert_as_json(table, rows)
    else:
        table._default_manager.bulk_create(table(**row) for row in rows)


def insert_rows(table: type[Permanent], rows: Sequence[Permanent]) -> None:
    """Each row gets its id, as with `bulk_create`."""
    if connection.vendor != "postgresql":
        table._default_manager.bulk_create(rows)
        return
    columns = _columns(table)
    ids = _insert_as_json(table, [{column: getattr(row, column) for column in columns} for row in rows])
    for row, (row_id,) in zip(rows, ids, strict=True):
        row.pk, row._state.adding, row._state.db = row_id, False, connection.alias


def _columns(table: type[Permanent]) -> list[str]:
    return [field.attname for field in table._meta.concrete_fields if not field.primary_key]


def _insert_as_json(table: type[Permanent], rows: Sequence[Values]) -> list[tuple[int]]:
    if not rows:
        return []
    name = connection.ops.quote_name(table._meta.db_table)
    columns = ", ".join(map(connection.ops.quote_name, _columns(table)))
    given = f"SELECT {columns} FROM json_populate_recordset(NULL::{name}, %s)"
    with connection.cursor() as cursor:
        cursor.execute(f"INSERT INTO {name} ({columns}) {given} RETURNING id", [orjson.dumps(rows).decode()])
        ids: list[tuple[int]] = cursor.fetchall()
    return ids
