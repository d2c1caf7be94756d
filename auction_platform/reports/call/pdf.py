"""What the report says of a call, block or volume auction. It also serves Circular 04/2006 §31."""

from decimal import Decimal
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ...call import labels
from ...call.models import Book
from ...market.models import Side
from ...market.templatetags.figures import clock, duration, moment, number
from ..pdf import text as styles
from ..pdf.charts import HEIGHT, Point, Series, chart
from ..pdf.frame import WIDTH, Column, Story, facts, figure, grid, heading
from ..pdf.text import text
from ..record import Json
from ..tables import Tables

INTERVENTIONS = {"block_approved": gettext_lazy("Request approved")}


def key_facts(tables: Tables) -> list[tuple[str, Any]]:
    (terms,) = tables["terms"]
    firm = [{name: number(row[name]) for name in ("mwh", "value")} for row in tables["result"] if row["final"]]
    return [
        (_("Kind"), labels.OCCASIONS[terms["occasion"]]),
        (_("Product"), terms["product"]),
        (_("Total traded"), _("%(mwh)s MWh, worth %(value)s €") % firm[0] if firm else None),
        (_("Participants"), number(len(tables["participants"].rows))),
    ]


def body(tables: Tables) -> Story:
    for result in tables["result"]:
        yield from _result(result)
        yield from _curves(list(tables["depth"]), result)
    yield from _orders(tables)
    yield from _terms(*tables["terms"])
    if tables["draws"].rows:
        yield from heading(_("The random end"))
        columns = [Column(_("Latest end")), Column(_("Drawn end")), Column("SHA-256", 5)]
        yield from grid(
            columns, ((clock(one["latest_end"]), clock(one["end"]), one["commitment"]) for one in tables["draws"])
        )
    yield from heading(_("Participants"))
    columns = [
        Column(_("Member")),
        Column(_("Name"), 2.5),
        Column(_("Account"), 1.3),
        Column("EIC", 1.8),
        Column("LEI", 2),
    ]
    rows = (
        (one["member"], one["name"] + " (CUR)" * one["last_resort"], one["account"], one["eic"], one["lei"])
        for one in tables["participants"]
    )
    yield from grid(columns, rows)


def _result(result: Json) -> Story:
    yield from heading(_("Result"))
    if not result["final"]:
        yield text(_("There are no trades until the operator validates the result (§28-29)."))
    yield facts(
        [
            (_("Price, €/MWh"), number(result["price"])),
            (_("Contracts traded"), number(result["quantity"])),
            (_("Reason"), result["step"] and f"{labels.STEPS[result['step']]} ({result['rule']})"),
            (_("End of the call"), clock(result["call_ended_at"])),
            (_("Validated by"), result["validated_by"]),
        ]
    )


def _curves(levels: list[Json], result: Json) -> Story:
    if len(levels) < 2:
        return
    supply: list[Point] = []
    demand: list[Point] = []
    for level in levels:
        price = Decimal(level["price"])
        supply += [(level["supply"] - level["sell"], price), (level["supply"], price)]
        demand += [(level["demand"], price), (level["demand"] - level["buy"], price)]
    series = [Series(_("Supply"), supply), Series(_("Demand"), demand, styles.INK, dashed=True)]
    if result["price"]:
        series.append(Series(_("Result"), [(result["quantity"], Decimal(result["price"]))], styles.GOOD, dotted=True))
    yield from heading(_("Book"), minor=True, room=HEIGHT + 30)
    yield chart(series, _("Contracts"), _("€/MWh"), WIDTH)


def _orders(tables: Tables) -> Story:
    yield from heading(_("Orders"))
    columns = [Column(_("Member")), Column(_("Side")), Column(_("Time"))]
    rows = (
        (
            f"{order['member']} ({_('Fixed')})" if order["fixed"] else order["member"],
            Side(order["side"]).label,
            clock(order["since"]),
            *(number(order[name]) for name in ("price", "quantity", "filled")),
        )
        for order in tables["orders"]
    )
    yield from grid([*columns, figure(_("€/MWh")), figure(_("Contracts")), figure(_("Filled"))], rows)


def _terms(terms: Json) -> Story:
    yield from heading(_("Terms"))
    if terms["for_last_resort"]:
        yield text(_("Meant for last-resort suppliers (§31)"))
    request = [
        (_("Request for a block auction"), f"{terms['requested_by']}, {moment(terms['requested_at'])}"),
        (_("Instrumental product"), terms["block_instrumental_product"]),
    ]
    yield facts(
        [
            *(request if terms["requested_by"] else []),
            (_("Call"), duration(terms["call_seconds"])),
            (_("Book"), Book(terms["book"]).label),
            (_("Price method"), labels.METHODS[terms["method"]]),
            (_("Reference price"), number(terms["reference_price"])),
            (_("Last trade"), number(terms["last_trade_price"])),
            (_("Minimum price"), number(terms["min_price"])),
            (_("Maximum price"), number(terms["max_price"])),
            (_("Contracts in an order"), f"{number(terms['min_quantity'])} – {number(terms['max_quantity'])}"),
            (_("Notice"), terms["notice"]),
        ]
    )
