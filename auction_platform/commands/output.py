"""Printing lines that quote what someone else wrote."""

import sys
from typing import TextIO

MAX_LINE = 10_000


def say(line: str, to: TextIO | None = None) -> None:
    """A forged file's words must not pass for a line of ours, or steer the terminal."""
    stream = to or sys.stdout
    shown = "".join(character if character.isprintable() else "?" for character in line[:MAX_LINE])
    encoding = stream.encoding or "utf-8"
    print(shown.encode(encoding, "replace").decode(encoding), file=stream, flush=True)
