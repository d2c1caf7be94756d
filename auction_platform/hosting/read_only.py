"""A database connection through which a check can change nothing."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from django.db import DEFAULT_DB_ALIAS, connections


@contextmanager
def read_only_connection() -> Iterator[None]:
    """It is this thread's, and outside the pool: bids keep all of theirs, and a refusal comes with its cause."""
    own = connections.create_connection(DEFAULT_DB_ALIAS).copy()
    options = own.settings_dict["OPTIONS"]
    if own.vendor == "sqlite":
        own.settings_dict["NAME"] = f"{Path(own.settings_dict['NAME']).absolute().as_uri()}?mode=rw"  # never creates
        options["init_command"] = "PRAGMA query_only = ON"
    else:
        options.pop("pool", None)
        own.execute_wrappers.append(_in_a_read_only_session)
    connections[DEFAULT_DB_ALIAS] = own
    try:
        yield
    finally:
        own.close()


def _in_a_read_only_session(execute: Callable[..., Any], sql: str, params: Any, many: bool, context: Any) -> Any:
    """Not set when connecting, since `target_session_attrs=read-write` would then pass over every server."""
    execute("SET default_transaction_read_only = on", None, False, context)
    return execute(sql, params, many, context)
