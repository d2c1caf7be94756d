"""Numbers that a comma-separated file has split at their decimal comma."""

import re
from collections.abc import Iterator

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Fault, Line
from ....rules.reasons import excerpt
from .headers import PRICE, QUANTITY
from .values import without_unit

_BEFORE_COMMA = re.compile(r"-?[0-9][0-9 .]*")
_AFTER_COMMA = {PRICE: re.compile(r"[0-9]{1,3}|[0-9]{3}\.[0-9]+"), QUANTITY: re.compile(r"[0-9]{3}|00?")}
_NUMERIC = re.compile(r"[0-9][0-9 .]*")


def comma_faults(columns: dict[str, int], width: int, line: Line) -> Iterator[Fault]:
    """An unquoted 68,50 becomes two cells, and pushes a number into a column that is not read."""
    cells = [without_unit(str(cell)) for cell in line.cells]
    overflows = any(cells[width:])
    for field, after_comma in _AFTER_COMMA.items():
        column = columns[field]
        before, after = [*cells[column : column + 2], "", ""][:2]
        unread = [cell for index, cell in enumerate(cells) if index > column and index not in columns.values()]
        could_be_one = _BEFORE_COMMA.fullmatch(before) and after_comma.fullmatch(after)
        if (
            could_be_one
            and not re.search(r"\.[0-9]{1,2}$", before)
            and (overflows or any(map(_NUMERIC.fullmatch, unread)))
        ):
            cause = _(
                "“%(value)s” may be one number split by its comma. Put it in quotes, or separate with semicolons."
            )
            yield Fault(cause % {"value": excerpt(f"{before},{after}")}, line.number, column, field)
            return
    if overflows:
        yield Fault(_("This row has more cells than the header."), line.number, width)
