"""The public results (§83): price and quantity of each final lot of a real auction that has ended."""

from decimal import Decimal

from django.utils import timezone

from ..auctions.models import ENDED
from ..cur.models import Lot
from ..rules.calendar import market_date
from ..rules.contracts import parse_contract
from ..rules.prices import optional_price_text, price_text
from .pdf.charts import ticks
from .record import Json
from .tables import Table

CHARTED_LOTS = 12
WIDTH, LEFT, PRICE_TOP, PRICE_BOTTOM, BARS_TOP, BARS_BOTTOM = 1100, 64, 30, 170, 215, 275


def public_results() -> Table:
    """The newest first."""
    lots = Lot.objects.filter(final=True, auction__practice=False, auction__status__in=ENDED)
    lots = lots.exclude(auction__publish_at__gt=timezone.now())
    rows = (
        {
            "date": market_date(lot.auction.ended_at).isoformat(),
            "name": lot.auction.name,
            "model": lot.auction.model,
            "contract": lot.contract,
            "status": lot.status,
            "reserve_price": price_text(lot.reserve_price),
            "price": optional_price_text(lot.price),
            "quantity": lot.quantity,
            "mwh": lot.quantity * parse_contract(lot.contract).hours,
            "auction": str(lot.auction.pk),
        }
        for lot in lots.select_related("auction").order_by("-auction__ended_at", "auction", "pk")
        if lot.auction.ended_at
    )
    columns = "date:date name model contract status reserve_price:decimal price:decimal quantity:integer mwh:integer"
    return Table.of("results", f"{columns} auction", rows)


def history_chart(results: Table) -> Json | None:
    """Where the page draws the latest lots that traded, oldest first: a dot for the price, a bar for the quantity."""
    lots = sorted([row for row in results if row["price"]][:CHARTED_LOTS], key=lambda row: row["date"])
    if not lots:
        return None
    marks, most = ticks([Decimal(lot["price"]) for lot in lots]), max(lot["quantity"] for lot in lots)
    slot = (WIDTH - LEFT) // len(lots)

    def level(price: Decimal) -> int:
        return PRICE_BOTTOM - round((PRICE_BOTTOM - PRICE_TOP) * (price - marks[0]) / (marks[-1] - marks[0]))

    for index, lot in enumerate(lots):
        bar = max(1, (BARS_BOTTOM - BARS_TOP) * lot["quantity"] // most)
        lot.update(x=LEFT + slot * index + slot // 2, y=level(Decimal(lot["price"])), bar_top=BARS_BOTTOM - bar)
    return {"lots": lots, "grid": [{"price": mark, "y": level(mark)} for mark in marks]}
