"""The control room's grid of sellers by lots, from the overseer's view. Those who are missing come first."""

from dataclasses import dataclass

from ...auctions.models import Decision
from ..models import LotStatus
from ..views.shapes import CurOverseerView, CurParticipant, OverseenLot, SellerView

ROWS_SHOWN = 50
BARS_SHOWN = 14
BAR_WIDTH, BAR_HEIGHT = 5, 14


@dataclass(frozen=True)
class Cell:
    state: str  # in, missing, rejected, out, or empty for a member that does not sell in the lot
    seller: SellerView | None = None

    @property
    def lacks_a_bid(self) -> bool:
        return self.state in ("missing", "rejected")


@dataclass(frozen=True)
class Row:
    participant: CurParticipant
    cells: list[Cell]

    @property
    def lacks_a_bid(self) -> bool:
        return any(cell.lacks_a_bid for cell in self.cells)

    @property
    def is_out(self) -> bool:
        return all(cell.state in ("out", "") for cell in self.cells)


@dataclass(frozen=True)
class Bar:
    round: int
    percent: int
    x: int
    y: int
    height: int


@dataclass(frozen=True)
class Column:
    lot: OverseenLot
    bars: list[Bar]
    with_bid: int
    bidding: int

    @property
    def chart_width(self) -> int:
        return len(self.bars) * BAR_WIDTH


@dataclass(frozen=True)
class Grid:
    columns: list[Column]
    rows: list[Row]
    hidden: int
    hidden_without_a_bid: int


def grid_of(view: CurOverseerView, *, every_row: bool) -> Grid:
    cells = [{seller["member"]: _cell(lot, seller, view["round"]) for seller in _sellers(lot)} for lot in view["lots"]]
    rows = [
        Row(participant, [of_lot.get(participant["member"], Cell("")) for of_lot in cells])
        for participant in view["participants"]
        if any(participant["member"] in of_lot for of_lot in cells)
    ]
    rows.sort(key=lambda row: (not row.lacks_a_bid, row.is_out, row.lacks_a_bid and row.participant["connected"]))
    shown = len(rows) if every_row else ROWS_SHOWN
    columns = [_column(lot, list(of_lot.values())) for lot, of_lot in zip(view["lots"], cells, strict=True)]
    return Grid(columns, rows[:shown], len(rows[shown:]), sum(row.lacks_a_bid for row in rows[shown:]))


def _sellers(lot: OverseenLot) -> list[SellerView]:
    return [seller for seller in lot["sellers"] if seller["state"] == Decision.ACCEPTED]


def _cell(lot: OverseenLot, seller: SellerView, round_number: int | None) -> Cell:
    ended_earlier = lot["status"] != LotStatus.OPEN and not any(
        past["round"] == round_number for past in lot["history"]
    )
    if ended_earlier or lot["status"] == LotStatus.CANCELLED or not seller["opening_quantity"]:
        return Cell("out", seller)
    if seller["has_bid"]:
        return Cell("in", seller)
    return Cell("rejected" if seller["rejected"] else "missing", seller)


def _column(lot: OverseenLot, cells: list[Cell]) -> Column:
    percents = {past["round"]: excess_percent(past["excess"], past["demand"]) for past in lot["history"][-BARS_SHOWN:]}
    tallest = max([1, *percents.values()])
    bars = []
    for index, (number, percent) in enumerate(percents.items()):
        height = max(1, BAR_HEIGHT * percent // tallest)
        bars.append(Bar(number, percent, index * BAR_WIDTH, BAR_HEIGHT - height, height))
    with_bid = sum(cell.state == "in" for cell in cells)
    return Column(lot, bars, with_bid, with_bid + sum(cell.lacks_a_bid for cell in cells))


def excess_percent(excess: int, demand: int) -> int:
    """Rounded up, so that any excess shows. Demand is never 0 in a lot that has started."""
    return max(0, -(-100 * excess // max(demand, 1)))
