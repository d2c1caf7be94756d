"""Totals, subtotals and averages, which are never steps."""

from collections import defaultdict
from dataclasses import dataclass
from decimal import Decimal

from django.utils.translation import gettext as _

from ....market.spreadsheets.grid import Fault, Figure, Line, PassedOver
from ....rules.prices import TICK
from ....rules.reasons import excerpt
from .headers import CONTRACT, PRICE, QUANTITY
from .spelling import LINKING, vocabulary, words_of
from .table import Table

_TOTALS = vocabulary(
    "total totals totais totales tot subtotal subtotals subtotais subtotales sum soma somas suma sumas somatorio"
    " sumatorio acumulado overall average averages avg mean vwap media medio promedio median mediana"
)
_BESIDE_A_TOTAL = LINKING | vocabulary(
    "sub grand geral general global weighted ponderada ponderado price preco precio quantity quantidade cantidad"
    " lot lote mw"
)


@dataclass
class _Tally:
    """Some of the steps read so far."""

    steps: int = 0
    quantity: int = 0
    prices: Decimal = Decimal(0)
    amount: Decimal = Decimal(0)
    lowest: Decimal = Decimal("Infinity")
    highest: Decimal = Decimal("-Infinity")

    def add(self, price: Decimal, quantity: int) -> None:
        self.steps += 1
        self.quantity += quantity
        self.prices += price
        self.amount += price * quantity
        self.lowest = min(self.lowest, price)
        self.highest = max(self.highest, price)

    def could_come_to(self, price: Decimal, quantity: int) -> bool:
        """As their total or their average."""
        if not self.lowest <= price <= self.highest and price != self.prices:
            return False
        return quantity == self.quantity or abs(quantity * self.steps - self.quantity) < self.steps

    def comes_exactly_to(self, price: Decimal, quantity: int) -> bool:
        if quantity != self.quantity or self.lowest >= self.highest:
            return False
        summaries = (self.prices / self.steps, self.amount / self.quantity, self.prices)
        return any(abs(price - summary) < TICK for summary in summaries)


class Totals:
    """Follows the steps in their order, to tell a row that sums them up from one more step."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.all = _Tally()
        self.since_last_total = _Tally()
        self.by_contract: dict[str, _Tally] = defaultdict(_Tally)
        self.last_contract = ""

    def count(self, contract: str, price: Decimal, quantity: int) -> None:
        self.last_contract = contract
        for tally in self._tallies():
            tally.add(price, quantity)

    def judge(self, line: Line) -> PassedOver | Fault | None:
        """Passed over if it surely is a total, a fault if it may be one, and None if it is not."""
        price, quantity = self.table.value(line, PRICE), self.table.value(line, QUANTITY)
        mentions = [column for column in line.filled if self._mentions_total(line, column)]
        labels = [column for column in mentions if self._is_label(line, column)]
        is_whole = not isinstance(price, Fault) and not isinstance(quantity, Fault)
        if labels and (not is_whole or self.table.columns.get(CONTRACT) in labels):
            return self._pass_over(line, labels[0])
        if not is_whole:
            return None
        if labels and any(tally.could_come_to(price, quantity) for tally in self._tallies()):
            return self._pass_over(line, labels[0])
        if labels:
            cause = _("This cell marks a total or an average, but not of the rows above. Delete the row, or the mark.")
            return Fault(cause, line.number, labels[0])
        for tally in self._tallies():
            if tally.comes_exactly_to(price, quantity) or (mentions and tally.could_come_to(price, quantity)):
                cause = _("This row looks like the total of those above. Delete it, or move it up if it is a step.")
                return Fault(cause, line.number, self.table.columns[QUANTITY], QUANTITY)
        return None

    def _tallies(self) -> tuple[_Tally, ...]:
        return self.all, self.since_last_total, self.by_contract[self.last_contract]

    def _mentions_total(self, line: Line, column: int) -> bool:
        cell = line[column]
        if isinstance(cell, Figure):
            return cell.sums_up_column and column in self.table.columns.values()
        return bool(words_of(str(cell)) & _TOTALS)

    def _is_label(self, line: Line, column: int) -> bool:
        """Rather than a word in a remark, which stands to the right of the figures."""
        if column <= max(self.table.columns.values()):
            return True
        return words_of(str(line[column])) <= _TOTALS | _BESIDE_A_TOTAL

    def _pass_over(self, line: Line, column: int) -> PassedOver:
        self.since_last_total = _Tally()
        label = line[column]
        if isinstance(label, Figure):
            return PassedOver("total", _("Its formula sums up the column, so it is not a step."), line.number)
        cause = _("“%(value)s” is a total or an average, not a step.") % {"value": excerpt(str(label))}
        return PassedOver("total", cause, line.number)
