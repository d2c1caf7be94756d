"""A bid file sells. Whatever marks a row as a purchase refuses it."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Cell, Fault, Line, Unusable
from ....rules.reasons import excerpt
from .headers import heading_words, names_quantity, purchase
from .spelling import BUYING, LINKING, SELLING, vocabulary, words_of
from .table import Table

_SIDE_HEADINGS = vocabulary("side direction lado sentido direcao direccao direccion")
_PAIRED_HEADINGS = [vocabulary(pair) for pair in ("b s", "c v", "bid ask", "bid offer")]
# These may head a column of sides, or of something else.
_LOOSE_HEADINGS = vocabulary(
    "type tipo action acao accion op operation operacao operacion position posicao posicion order ordem orden"
)
_NOTE_HEADINGS = vocabulary(
    "note notes nota notas comment comments comentario comentarios observacoes observaciones obs"
)
_MARKS_OF_SALE = SELLING | vocabulary("s v offer oferta short")
_MARKS_OF_PURCHASE = BUYING | vocabulary("b c bid long demand procura demanda")
_BESIDE_A_SIDE = LINKING | vocabulary("order orders ordem ordens orden ordenes side lado")
_THE_BUYER = vocabulary("buyer comprador compradora")  # as a heading or in a title, it names the other party
_THE_AUCTION = vocabulary("auction leilao subasta cur")  # which is itself a purchase


def purchases_in_titles(table: Table) -> Iterator[Fault]:
    if _announces_purchases(table.grid.sheet):
        yield purchase(table.grid.sheet, None, None)
    for line in table.titles:
        yield from purchases_in_note(line)


def purchases_in_note(line: Line) -> Iterator[Fault]:
    """A row of text may head the rows below it."""
    for column, cell in line.filled.items():
        if _announces_purchases(str(cell)):
            yield purchase(cell, line.number, column)


def _announces_purchases(text: str) -> bool:
    words = words_of(text)
    return bool(words & BUYING - _THE_BUYER) and not words & (SELLING | _THE_AUCTION)


class Sides:
    """What the columns that are not read say about each row's side."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.of_sides = {column for column, texts in table.other_columns.items() if self._holds_sides(column, texts)}

    def faults(self, line: Line) -> Iterator[Fault]:
        for column, cell in self.table.other_cells(line).items():
            words = words_of(str(cell)) - _BESIDE_A_SIDE
            heading = self.table.heading(column)
            is_remark = heading_words(heading) & _NOTE_HEADINGS
            if column in self.of_sides:
                yield from _unless_sale(cell, line.number, column)
            elif _heads_purchases(heading) and words - {"0", "00", "no", "nao"}:
                yield purchase(heading, line.number, column)
            elif (words and words <= BUYING) or (not is_remark and _announces_purchases(str(cell))):
                yield purchase(cell, line.number, column)

    def _holds_sides(self, column: int, texts: set[str]) -> bool:
        heading = heading_words(self.table.heading(column))
        if heading & _SIDE_HEADINGS or heading in _PAIRED_HEADINGS or (heading & BUYING and heading & SELLING):
            return True
        marks = frozenset().union(*map(words_of, texts))
        if not marks <= _MARKS_OF_SALE | _MARKS_OF_PURCHASE:
            return False
        return bool(heading & _LOOSE_HEADINGS or marks & _MARKS_OF_SALE)


def _heads_purchases(heading: Cell) -> bool:
    words = heading_words(heading) - _THE_BUYER
    return bool(words & BUYING) and (words <= BUYING or names_quantity(heading))


def _unless_sale(cell: Cell, row: int, column: int) -> Iterator[Fault]:
    words = words_of(str(cell)) - _BESIDE_A_SIDE
    if isinstance(cell, Unusable):
        yield Fault(cell.cause, row, column, "side")
    elif words and words <= _MARKS_OF_PURCHASE:
        yield purchase(cell, row, column)
    elif not words or not words <= _MARKS_OF_SALE:
        cause = _("“%(value)s” does not say that this row is a sale. Write Sell, or delete the row.")
        yield Fault(cause % {"value": excerpt(str(cell))}, row, column, "side")
