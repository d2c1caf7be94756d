"""Which column is which, from headings in English, Portuguese or Spanish."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Cell, Fault, Grid, Line
from ....rules.reasons import excerpt
from .spelling import BUYING, SELLING, vocabulary, words_of

CONTRACT, PRICE, QUANTITY = FIELDS = ("contract", "price", "quantity")
MAX_ROWS_ABOVE = 50
MAX_HEADING_LENGTH = 80


# In this order, so that "Contract price" is a price.
_NAMES = {
    PRICE: vocabulary("price prices preco precos precio precios"),
    QUANTITY: vocabulary(
        "quantity quantities qty quantidade quantidades qtd qtde cantidad cantidades cant volume volumen"
        " contracts contratos mw"
    ),
    CONTRACT: vocabulary("contract contrato product produto producto instrument instrumento lot lote"),
}
_FILLERS = vocabulary(
    "of in per de do del em en por n no num number numero code codigo name contract contrato"
    " exit saida salida offer oferta bid min minimum minimo"
)
_UNITS = {
    PRICE: vocabulary("e eur euro euros mwh"),
    QUANTITY: vocabulary("lots lotes units unidades"),
    CONTRACT: vocabulary(""),
}
_OTHER_UNITS = vocabulary("kw kwh mwh gw gwh twh c ct cent cents centimos r us usd gbp chf brl jpy mxn percent")
# A heading with one of these is read only where no plainer heading names the field.
_POWER = vocabulary("power capacity potencia capacidade capacidad")
_ENERGY = vocabulary("energy energia")
_OFFERED = SELLING | vocabulary(
    "a to for offered oferecida oferecido ofertada ofertado limit limite unit unitario contratada"
)


@dataclass(frozen=True)
class Header:
    line: Line
    columns: dict[str, list[int]]
    in_other_units: dict[str, int]
    of_purchases: dict[str, int]

    @property
    def fields_named(self) -> int:
        return len({*self.columns, *self.in_other_units, *self.of_purchases})

    def faults(self, needed: tuple[str, ...]) -> Iterator[Fault]:
        names, row = {CONTRACT: _("Contract"), PRICE: _("Price"), QUANTITY: _("Quantity")}, self.line.number
        for field in FIELDS:
            found, name = self.columns.get(field, []), {"name": names[field]}
            if len(found) > 1:
                yield Fault(_("This is a second column for “%(name)s”. Keep only one.") % name, row, found[1], field)
            elif not found and field in self.in_other_units:
                cause = _("Prices must be in €/MWh, and quantities in contracts of 1 MW.")
                yield Fault(cause, row, self.in_other_units[field], field)
            elif not found and field in self.of_purchases:
                column = self.of_purchases[field]
                yield purchase(self.line[column], row, column)
            elif not found and field in needed:
                yield Fault(_("The header has no column “%(name)s”.") % name, row, None, field)


def purchase(cell: Cell, row: int | None, column: int | None) -> Fault:
    cause = _("“%(value)s” is a purchase. A bid file holds only what you sell.")
    return Fault(cause % {"value": excerpt(str(cell))}, row, column, "side")


def find_header(grid: Grid) -> Header | None:
    """The first row that names most of the columns, and at least two."""
    best = max(map(_read_header, grid.lines[: MAX_ROWS_ABOVE + 1]), key=lambda one: one.fields_named, default=None)
    return best if best and best.fields_named >= 2 else None


def _read_header(line: Line) -> Header:
    plain, second_best = defaultdict(list), defaultdict(list)
    in_other_units, of_purchases = {}, {}
    for column, words in enumerate(map(heading_words, line.cells)):
        field = _field_named(words)
        if field is None:
            continue
        rest = words - _NAMES[field] - _FILLERS - _UNITS[field]
        unknown = rest - _OFFERED - _POWER - _ENERGY
        is_energy = field == QUANTITY and words & _ENERGY and "mw" not in words
        # Any other word, as in "Reserve price" or "Cumulative quantity", makes it another column.
        if not rest:
            plain[field].append(column)
        elif unknown and unknown <= BUYING:
            of_purchases[field] = column
        elif unknown <= _OTHER_UNITS and (unknown or is_energy):
            in_other_units[field] = column
        elif not unknown:
            second_best[field].append(column)
    return Header(line, {**second_best, **plain}, in_other_units, of_purchases)


def _field_named(words: frozenset[str]) -> str | None:
    for field, names in _NAMES.items():
        if words & names:
            return field
    if words & (_POWER | _ENERGY):
        return QUANTITY
    return None


def is_units_row(line: Line, columns: dict[str, int]) -> bool:
    """As under a header of two rows."""
    cells = {field: str(line[column]) for field, column in columns.items()}
    return (
        not re.search("[0-9]", "".join(cells.values()))
        and all(heading_words(cell) <= _UNITS[field] | _NAMES[field] for field, cell in cells.items())
        and "mwh" in heading_words(cells[PRICE])
    )


def heading_words(cell: Cell) -> frozenset[str]:
    if not isinstance(cell, str) or len(cell) > MAX_HEADING_LENGTH:
        return frozenset()
    return words_of(cell) - {"o", "1"}  # "N.º", "1 MW"


def names_quantity(cell: Cell) -> bool:
    return _field_named(heading_words(cell)) == QUANTITY
