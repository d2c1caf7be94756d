"""Log formats that never carry what a bid says, or the secret in a link."""

import json
import logging
import re
import sys
import threading
import traceback
import warnings
from collections.abc import Mapping
from datetime import UTC, datetime
from typing import Any

logger = logging.getLogger(__name__)
FIELDS = ("auction", "actions", "status", "milliseconds")  # all that a record's `extra` may add
WITHHELD = "…"
HARMLESS_KEYS = ("name", "id", "description")  # how Celery names a task and its fate
LEADING_WORDS = re.compile(r"[A-Za-z_ .,-]*")
PLACEHOLDER = re.compile(r"%(?:\((?P<key>\w+)\))?[-#0-9.]*[a-z]")


def message_of(record: logging.LogRecord) -> str:
    """A library's line keeps its own words and loses what it filled in, which can be anything."""
    if str(record.name).startswith("auction_platform."):
        return record.getMessage()
    if record.args and isinstance(record.msg, str):
        words = _filled_harmlessly(record.msg, record.args)
    else:
        words = _leading_words(record.msg)
    page = getattr(getattr(record, "request", None), "resolver_match", None)
    if page:
        return f"{words} ({getattr(record, 'status_code', WITHHELD)} at /{page.route})"
    return f"{words} ({record.filename}:{record.lineno})"


def _filled_harmlessly(template: str, values: tuple[object, ...] | Mapping[str, object]) -> str:
    in_order = iter(values)

    def fill(placeholder: re.Match[str]) -> str:
        key = placeholder["key"]
        if isinstance(values, Mapping) and key in HARMLESS_KEYS:
            return str(values.get(key))
        value = next(in_order, None)
        if isinstance(value, BaseException):
            return type(value).__qualname__
        return WITHHELD

    return PLACEHOLDER.sub(fill, template)


def _leading_words(message: object) -> str:
    """Of a line that came filled in already."""
    if not isinstance(message, str):
        return type(message).__qualname__
    words = LEADING_WORDS.match(message)
    return words[0].strip() if words else WITHHELD


def _exception_of(record: logging.LogRecord) -> Any:
    if record.exc_info:
        return record.exc_info
    # Daphne logs a traceback as text, while it still handles the exception.
    if isinstance(record.msg, str) and "Traceback (most recent call last)" in record.msg:
        return sys.exc_info()
    return None


class PlainFormatter(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        line = f"{self.formatTime(record)} {record.levelname} {record.name}: {message_of(record)}"
        if exception := _exception_of(record):
            return f"{line}\n{self.formatException(exception)}"
        return line

    def formatException(self, ei: Any) -> str:
        """Where and what, without the exception's own words: a database's can quote a whole row."""
        error = ei[1]
        parts: list[str] = []
        while error is not None and len(parts) < 5:
            frames = "".join(traceback.format_tb(error.__traceback__))
            parts.append(f"{frames}{type(error).__module__}.{type(error).__qualname__}")
            error = error.__cause__ or error.__context__
        return "\nwhich came from\n".join(parts)


class JsonFormatter(PlainFormatter):
    def format(self, record: logging.LogRecord) -> str:
        line = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname,
            "logger": record.name,
            "message": message_of(record),
            **{field: getattr(record, field) for field in FIELDS if hasattr(record, field)},
        }
        if exception := _exception_of(record):
            line["exception"] = self.formatException(exception)
        return json.dumps(line, default=str)


def log_what_python_would_print() -> None:
    """Python writes a thread's last exception, and any warning, straight to standard error with all its words."""
    threading.excepthook = _log_dead_thread
    warnings.showwarning = _log_warning


def _log_dead_thread(death: threading.ExceptHookArgs) -> None:
    logger.error("A thread failed.", exc_info=death.exc_value)


def _log_warning(
    message: Warning | str, category: type[Warning], filename: str, lineno: int, file: Any = None, line: Any = None
) -> None:
    logger.warning("%s at %s:%s", category.__name__, filename, lineno)
