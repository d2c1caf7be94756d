"""What the regulator's report says of a CUR auction (§84)."""

from collections import Counter
from decimal import Decimal
from itertools import pairwise
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy
from reportlab.platypus import Table as SideBySide

from ...auctions.models import Decision
from ...cur.models import MODEL_LABELS, PHASE_LABELS, Complaint, LotStatus
from ...market.models import Side
from ...market.templatetags.figures import MISSING, duration, moment, number
from ..pdf import text as styles
from ..pdf.charts import HEIGHT, Point, Series, chart
from ..pdf.frame import WIDTH, Column, Story, facts, figure, grid, heading
from ..pdf.text import text
from ..record import Json
from ..tables import Tables

INTERVENTIONS = {
    "lot_cancelled": gettext_lazy("Lot cancelled"),
    "closing_price_corrected": gettext_lazy("Closing price corrected"),
    "declaration_corrected": gettext_lazy("Quantity corrected"),
    "declaration_refused": gettext_lazy("Quantity refused"),
    "application_refused": gettext_lazy("Application refused"),
    "minimum_price_reset": gettext_lazy("Quantity at 0.00 moved (§63c)"),
    "reopened": gettext_lazy("Submission reopened"),
    "start_postponed": gettext_lazy("Start postponed"),
    "result_refused": gettext_lazy("Result refused"),
}


def key_facts(tables: Tables) -> list[tuple[str, Any]]:
    (auction,) = tables["auction"]
    terms = {row["term"]: row["value"] for row in tables["terms"]}
    outcomes = Counter(bid["outcome"] for bid in tables["bids"])
    bids = {
        "received": number(outcomes.total() - outcomes["default"]),
        "rejected": number(outcomes["rejected"]),
        "default": number(outcomes["default"]),
    }
    firm = [lot for lot in tables["lots"] if lot["final"]]
    total = {name: number(sum(Decimal(lot[name]) for lot in firm)) for name in ("mwh", "value")}
    optional_terms = {
        "blind_validation": (_("Blind validation"), _("Bids stayed sealed until processing.")),
        "second_operator": (_("Second operator"), _("Grave actions needed a second person's approval.")),
        "regulator_validates": (_("The regulator validates"), _("Results waited for the regulator.")),
        "backup_bids": (_("Backup bids"), _("The desk could enter a bid given by telephone.")),
        "publish_at": (_("Results are public from"), moment(terms.get("publish_at"))),
        "group_limits": (_("Group limits"), terms.get("group_limits")),
    }
    return [
        (_("Model"), MODEL_LABELS[auction["model"]]),
        *(fact for term, fact in optional_terms.items() if term in terms),
        (_("Total traded"), _("%(mwh)s MWh, worth %(value)s €") % total if firm else None),
        (_("Participants"), number(sum(one["state"] == Decision.ACCEPTED for one in tables["participants"]))),
        (_("Bids"), _("%(received)s received, %(rejected)s rejected, %(default)s by default") % bids),
        (_("Complaints"), number(len(tables["complaints"].rows))),
    ]


def body(tables: Tables) -> Story:
    yield from _results(tables)
    rounds, curves, awards = (tables[name].grouped("contract") for name in ("rounds", "curves", "awards"))
    names = {one["member"]: one["name"] for one in tables["participants"]}
    for lot in tables["lots"]:
        contract = lot["contract"]
        if contract in rounds:
            yield from heading(contract, room=HEIGHT + 70)
            yield from _curves(lot, curves.get(contract, []))
            yield from _path(rounds[contract])
            yield from _awards(awards.get(contract, []), names)
    yield from _terms(tables)
    yield from _participants(tables)
    yield from _complaints(tables)


def _figures(row: Json, *names: str) -> list[str]:
    return [number(row[name]) for name in names]


def _results(tables: Tables) -> Story:
    yield from heading(_("Results"))
    columns = [Column(_("Contract"), 1.4), Column(_("Status"), 1.2), figure(_("Rounds"), 0.9)]
    columns += [figure(label) for label in (_("Demand"), _("Supply"), _("Reserve, €/MWh"), _("Price, €/MWh"))]
    rows = (
        [
            lot["contract"],
            _("Provisional") if lot["quantity"] is not None and not lot["final"] else LotStatus(lot["status"]).label,
            *_figures(lot, "rounds", "demand", "supply", "reserve_price", "price", "quantity", "value"),
        ]
        for lot in tables["lots"]
    )
    yield from grid([*columns, figure(_("Contracts"), 1.1), figure(_("Value, €"), 1.8)], rows)
    yield text(_("Demand and supply are the contracts declared. One contract is 1 MW."), styles.NOTE)
    if tables["concentration"].rows:
        yield from heading(_("Concentration of the awards"))
        labels = (_("Sellers awarded"), _("Largest, %"), _("Three largest, %"), _("HHI"))
        names = ("winners", "largest_percent", "three_largest_percent", "hhi")
        yield from grid(
            [Column(_("Contract")), *map(figure, labels)],
            ([row["contract"], *_figures(row, *names)] for row in tables["concentration"]),
        )
        yield text(_("HHI is the sum of the squares of the sellers' percentages: 10,000 for one seller."), styles.NOTE)


def _curves(lot: Json, rows: list[Json]) -> Story:
    """Each round reveals the stretch between its two prices, and together they make one curve."""
    by_price = {Decimal(row["price"]): (row["supply"], row["demand"]) for row in rows}
    levels = [(price, *by_price[price]) for price in sorted(by_price)]
    if from_nothing := len(levels) > 1 and not any(levels[0][:2]):
        del levels[0]  # a single round's 0.00 would flatten the rest
    if not levels:
        return
    reserve, (lowest, first_supply, most_demand) = Decimal(lot["reserve_price"]), levels[0]
    supply: list[Point] = [(0, lowest), (first_supply, lowest)] if from_nothing else [(first_supply, lowest)]
    demand: list[Point] = [(most_demand, lowest)]
    for (low, offered, _wanted), (high, more_offered, wanted) in pairwise(levels):
        supply += [(offered, high), (more_offered, high)]
        demand += [(wanted, low), (wanted, high)]
    series = [
        Series(_("Supply"), [*supply, (levels[-1][1], reserve)]),
        Series(_("Demand"), [*demand, (0, levels[-1][0])], styles.INK, dashed=True),
    ]
    if lot["price"]:
        label = _("%(quantity)s at %(price)s €/MWh") % {name: number(lot[name]) for name in ("quantity", "price")}
        series.append(Series(label, [(lot["quantity"], Decimal(lot["price"]))], styles.GOOD, dotted=True))
    yield text(_("Supply and demand"), styles.SUBHEADING)
    yield chart(series, _("Contracts"), _("€/MWh"), WIDTH)


def _path(rounds: list[Json]) -> Story:
    done = [one for one in rounds if one["excess"] is not None]
    yield from heading(_("Rounds"), minor=True, room=HEIGHT + 40 if len(done) > 1 else 80)
    if len(done) > 1:
        prices = Series(
            _("Closing price"), [(one["round"], Decimal(one["closing_price"])) for one in done], dotted=True
        )
        quantities = [
            Series(_("Supply"), [(one["round"], one["closing_quantity"]) for one in done], dotted=True),
            Series(_("Demand"), [(one["round"], one["demand"]) for one in done], styles.INK, dashed=True),
        ]
        charts = [
            chart([prices], _("Round"), _("€/MWh"), WIDTH / 2),
            chart(quantities, _("Round"), _("Contracts"), WIDTH / 2, y_from_zero=True),
        ]
        yield SideBySide([charts], [WIDTH / 2] * 2, style=[("LEFTPADDING", (0, 0), (-1, -1), 0)], spaceAfter=4)
    labels = {
        "round": _("Round"),
        "opening_price": _("Opening price"),
        "closing_price": _("Closing price"),
        "sellers": _("Sellers"),
        "default_bids": _("Default bids"),
        "opening_quantity": _("Opening quantity"),
        "closing_quantity": _("Closing quantity"),
        "demand": _("Demand"),
        "excess": _("Excess"),
    }
    yield from grid([figure(label) for label in labels.values()], (_figures(one, *labels) for one in rounds))


def _awards(awards: list[Json], names: dict[str, str]) -> Story:
    if not awards:
        return
    yield from heading(_("Awards"), minor=True)
    columns = [Column(_("Member")), Column(_("Name"), 2.4), Column(_("Side"), 0.7), figure(_("In full"), 0.9)]
    columns += [figure(_("Pro-rata"), 2.6), figure(_("Total"), 0.9), figure("%", 0.8)]
    rows = (
        [
            one["member"],
            names[one["member"]],
            Side(one["side"]).label,
            number(one["in_full"]),
            "{} × {} ÷ {} = {} + {}".format(*_figures(one, "claim", "shared", "all_claims", "truncated", "extra"))
            if one["claim"]
            else MISSING,
            *_figures(one, "quantity", "percent"),
        ]
        for one in sorted(awards, key=lambda one: (one["side"] == Side.BUY, -one["quantity"]))
    )
    yield from grid(columns, rows)
    working = _("Pro-rata is claim × quantity shared ÷ all claims, truncated, plus any contract left over (§77).")
    yield text(working, styles.NOTE)


def _terms(tables: Tables) -> Story:
    terms = {row["term"]: row["value"] for row in tables["terms"]}
    yield from heading(_("Terms"), room=190)
    yield facts(
        [
            (_("Starts at"), moment(terms["starts_at"])),
            *((str(label), duration(int(terms[f"{phase}_seconds"]))) for phase, label in PHASE_LABELS.items()),
            (_("Excess bands, %"), terms["band_bounds"].replace(" ", ", ")),
            (_("Conditions"), terms["conditions"]),
        ]
    )


def _participants(tables: Tables) -> Story:
    yield from heading(_("Participants"))
    columns = [Column(_("Member")), Column(_("Name"), 2.6), Column(_("Account"), 1.2), Column(_("LEI"), 2)]
    rows = (
        (one["member"], one["name"], one["account"], one["lei"], Decision(one["state"]).label)
        for one in tables["participants"]
    )
    yield from grid([*columns, Column(_("Application"), 1.2)], rows)


def _complaints(tables: Tables) -> Story:
    yield from heading(_("Complaints"))
    columns = [figure(_("Round"), 0.7), Column(_("Contract"), 1.3), Column(_("Member")), Column(_("Complaint"), 2.5)]
    rows = (
        (one["round"], one["contract"], one["member"], one["text"], Complaint.State(one["state"]).label, one["reason"])
        for one in tables["complaints"]
    )
    yield from grid([*columns, Column(_("Decision"), 1.1), Column(_("Reason"), 2.5)], rows)
