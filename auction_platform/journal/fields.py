"""Columns of long JSON, which a rush inserts in bulk."""

from django.db import models


class InPlainRows:
    def get_placeholder(self, *context: object) -> str:
        """Without this Django sends PostgreSQL one array for each column, and psycopg is slow to quote JSON in one."""
        return "%s"


class LongText(InPlainRows, models.TextField):
    pass


class LongJSON(InPlainRows, models.JSONField):
    pass
