"""Triggers that make the database itself refuse to change a permanent row.

They are installed after every `migrate`, because SQLite drops a table's triggers when a migration rebuilds it.
"""

from typing import Any

from django.apps import apps
from django.db import connections, transaction

from .models import Permanent

REFUSAL = "the record of an auction is permanent"
POSTGRESQL_FUNCTION = f"""
    CREATE OR REPLACE FUNCTION refuse_change() RETURNS trigger LANGUAGE plpgsql AS
    $$ BEGIN RAISE integrity_constraint_violation USING MESSAGE = '{REFUSAL}'; END $$
"""
TRIGGERS = {
    "postgresql": {
        "update": "BEFORE UPDATE ON {table} FOR EACH ROW EXECUTE FUNCTION refuse_change()",
        "delete": "BEFORE DELETE ON {table} FOR EACH ROW WHEN (NOT OLD.practice) EXECUTE FUNCTION refuse_change()",
        "truncate": "BEFORE TRUNCATE ON {table} EXECUTE FUNCTION refuse_change()",
    },
    "sqlite": {
        "update": "BEFORE UPDATE ON {table} BEGIN SELECT RAISE(ABORT, '{refusal}'); END",
        "delete": "BEFORE DELETE ON {table} WHEN NOT OLD.practice BEGIN SELECT RAISE(ABORT, '{refusal}'); END",
        # REPLACE deletes the row in its way without firing the delete trigger.
        "replace": "BEFORE INSERT ON {table} WHEN {clashes} BEGIN SELECT RAISE(ABORT, '{refusal}'); END",
    },
}


def permanent_models() -> list[type[Permanent]]:
    return [model for model in apps.get_models() if issubclass(model, Permanent)]


def install_guards(using: str, **signal: Any) -> None:
    connection = connections[using]
    tables = connection.introspection.table_names()
    with transaction.atomic(using), connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            cursor.execute(POSTGRESQL_FUNCTION)
        for model in permanent_models():
            table = model._meta.db_table
            for event, trigger in TRIGGERS[connection.vendor].items() if table in tables else ():
                body = trigger.format(table=table, refusal=REFUSAL, clashes=_clashes(model))
                if connection.vendor == "postgresql":
                    cursor.execute(f"CREATE OR REPLACE TRIGGER {table}_no_{event} {body}")
                else:
                    cursor.execute(f"CREATE TRIGGER IF NOT EXISTS {table}_no_{event} {body}")


def _clashes(model: type[Permanent]) -> str:
    """SQL that is true when the new row has the same unique key as a stored one."""
    meta = model._meta
    columns = {field.name: field.column for field in meta.concrete_fields}
    keys = [[field.name] for field in meta.concrete_fields if field.unique]
    keys += [list(constraint.fields) for constraint in meta.total_unique_constraints]
    matches = (" AND ".join(f"{columns[name]} = NEW.{columns[name]}" for name in key) for key in keys)
    return " OR ".join(f"EXISTS (SELECT 1 FROM {meta.db_table} WHERE {match})" for match in matches)
