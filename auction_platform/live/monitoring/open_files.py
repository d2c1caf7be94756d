"""The limit on open files. Every connection is one, and at the limit the server can only drop new ones."""

import errno
import os
import sys
from contextlib import suppress
from pathlib import Path

if sys.platform != "win32":
    import resource

WANTED_LIMIT = 65_536
SPARE = 16


def limit() -> int:
    if sys.platform == "win32":
        return WANTED_LIMIT
    soft, _ = resource.getrlimit(resource.RLIMIT_NOFILE)
    if soft == resource.RLIM_INFINITY:
        return WANTED_LIMIT
    return soft


def raise_limit() -> None:
    if sys.platform == "win32" or limit() >= WANTED_LIMIT:
        return
    _, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    wanted = WANTED_LIMIT
    if hard != resource.RLIM_INFINITY:
        wanted = min(wanted, hard)
    with suppress(ValueError, OSError):  # macOS has a ceiling of its own below the hard limit
        resource.setrlimit(resource.RLIMIT_NOFILE, (wanted, hard))


def in_use() -> int | None:
    """None where the system does not list them, or when no file is left to list them with."""
    try:
        return len(list(Path("/dev/fd").iterdir()))
    except OSError:
        return None


def are_running_out() -> bool:
    """A new file gets the lowest free number, so a high one means that few are left."""
    try:
        lowest_free = os.open(os.devnull, os.O_RDONLY)
    except OSError as error:
        return error.errno in (errno.EMFILE, errno.ENFILE)
    os.close(lowest_free)
    return lowest_free >= limit() - SPARE
