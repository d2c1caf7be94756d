"""Files that their owner alone can read, and that appear whole or not at all."""

import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path


@contextmanager
def _staged(path: Path, content: bytes) -> Iterator[Path]:
    descriptor, name = tempfile.mkstemp(dir=path.parent, prefix=f".{path.name}.")
    try:
        with os.fdopen(descriptor, "wb") as file:
            file.write(content)
            file.flush()
            os.fsync(descriptor)
        yield Path(name)
    finally:
        Path(name).unlink(missing_ok=True)


def create_private_file(path: Path, content: bytes) -> None:
    """Leave a file that exists as it is, even when two processes start at once."""
    if not path.exists():
        with _staged(path, content) as staged, suppress(FileExistsError):
            os.link(staged, path)


def replace_private_file(path: Path, content: bytes) -> None:
    with _staged(path, content) as staged:
        staged.replace(path)
