"""A file's grids, whichever of the formats it has."""

from .formats import ZIP, refuse_compound_file
from .grid import Grid
from .text import text_grids
from .workbook import workbook_grids


def read_grids(content: bytes) -> list[Grid]:
    """One for each sheet of a workbook, or for each separator that a text could have."""
    refuse_compound_file(content)
    if content.startswith(ZIP):
        return workbook_grids(content)
    return text_grids(content)
