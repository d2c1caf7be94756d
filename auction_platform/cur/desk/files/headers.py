"""Which column is which, from headings in English, Portuguese or Spanish."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from .grid import Cell, Fault, Grid, Line

CONTRACT, PRICE, QUANTITY = FIELDS = ("contract", "price", "quantity")
MAX_ROWS_ABOVE = 50
MAX_HEADING_LENGTH = 80


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


# In this order, so that "Contract price" is a price.
_NAMES = {
    PRICE: _words("price prices preco precos precio precios"),
    QUANTITY: _words(
        "quantity quantities qty quantidade quantidades qtd qtde cantidad cantidades cant volume volumen"
        " contracts contratos mw"
    ),
    CONTRACT: _words("contract contrato product produto producto instrument instrumento lot lote"),
}
_FILLERS = _words(
    "of in per de do del em en por n no num number numero code codigo name contract contrato"
    " exit saida salida offer oferta bid min minimum minimo"
)
_UNITS = {PRICE: _words("e eur euro euros mwh"), QUANTITY: _words("lots lotes units unidades"), CONTRACT: _words("")}
_OTHER_UNITS = _words("kw kwh mwh gw gwh c ct cent cents centimos usd gbp percent")
_SIGNS = str.maketrans({"$": " usd ", "£": " gbp ", "%": " percent "})


@dataclass(frozen=True)
class Header:
    line: Line
    columns: dict[str, list[int]]
    in_other_units: dict[str, int]

    @property
    def fields_named(self) -> int:
        return len({*self.columns, *self.in_other_units})

    def faults(self, needed: tuple[str, ...]) -> Iterator[Fault]:
        names, row = {CONTRACT: _("Contract"), PRICE: _("Price"), QUANTITY: _("Quantity")}, self.line.number
        for field in FIELDS:
            found, name = self.columns.get(field, []), {"name": names[field]}
            if len(found) > 1:
                yield Fault(_("This is a second column for “%(name)s”. Keep only one.") % name, row, found[1], field)
            elif not found and field in self.in_other_units:
                cause = _("Prices must be in €/MWh, and quantities in contracts of 1 MW.")
                yield Fault(cause, row, self.in_other_units[field], field)
            elif not found and field in needed:
                yield Fault(_("The header has no column “%(name)s”.") % name, row, None, field)


def find_header(grid: Grid) -> Header | None:
    """The first row that names most of the columns, and at least two."""
    best = max(map(_read_header, grid.lines[: MAX_ROWS_ABOVE + 1]), key=lambda one: one.fields_named, default=None)
    return best if best and best.fields_named >= 2 else None


def _read_header(line: Line) -> Header:
    columns, in_other_units = defaultdict(list), {}
    for column, words in enumerate(map(_heading_words, line.cells)):
        if field := next((field for field, names in _NAMES.items() if words & names), None):
            rest = words - _NAMES[field] - _FILLERS - _UNITS[field]
            # Any other word, as in "Reserve price" or "Cumulative quantity", makes it another column.
            if not rest:
                columns[field].append(column)
            elif rest <= _OTHER_UNITS:
                in_other_units[field] = column
    return Header(line, dict(columns), in_other_units)


def is_units_row(line: Line, columns: dict[str, int]) -> bool:
    """As under a header of two rows."""
    cells = {field: str(line[column]) for field, column in columns.items()}
    return (
        not re.search("[0-9]", "".join(cells.values()))
        and all(_heading_words(cell) <= _UNITS[field] | _NAMES[field] for field, cell in cells.items())
        and "mwh" in _heading_words(cells[PRICE])
    )


def _heading_words(cell: Cell) -> set[str]:
    if not isinstance(cell, str) or len(cell) > MAX_HEADING_LENGTH:
        return set()
    spelt = unicodedata.normalize("NFKD", cell.casefold().translate(_SIGNS))
    return set(re.findall("[a-z0-9]+", spelt.encode("ascii", "ignore").decode())) - {"o", "1"}  # "N.º", "1 MW"
