"""report.pdf: the parts that every kind of auction has, around those of its own."""

import json
from collections import defaultdict
from collections.abc import Mapping, Sequence
from importlib import import_module
from typing import Any

from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from ...auctions.models import Status
from ...market.templatetags.figures import day, duration, moment, number
from ...market.wording import cited
from ...market.wording import moment as exact_moment
from ..departures import Departure
from ..kinds import KINDS
from ..record import Json
from ..tables import Tables
from . import text as styles
from .frame import Column, Story, document, facts, grid, heading
from .text import text
from .trades import trades_grid

INTERVENTIONS = {
    "suspended": gettext_lazy("Suspended"),
    "resumed": gettext_lazy("Resumed"),
    "extended": gettext_lazy("Extended"),
    "cancelled": gettext_lazy("Cancelled"),
}
MOST_LETTERS = 120
GRAVEST = ("corrected", "upheld", "backup_bid", "reopened", "price_differs", "awarded_without_standing")
COMMONPLACE = ("extended", "suspended", "outage", "time_given_back", "access_changed")


def report(tables: Tables, departures: Sequence[Departure] = ()) -> bytes:
    (auction,) = tables["auction"]
    return document(_("Auction report"), auction["id"], auction["practice"], _story(auction, tables, departures))


def _story(auction: Json, tables: Tables, departures: Sequence[Departure]) -> Story:
    own = import_module(KINDS[auction["kind"]].pdf_module)
    labels = {**INTERVENTIONS, **own.INTERVENTIONS}
    interventions = [row for row in tables["operator_actions"] if row["action"] in labels]
    yield text(auction["name"], styles.TITLE)
    if auction["practice"]:
        yield text(_("A practice auction makes no trades."))
    if not auction["ended_at"]:
        yield text(_("The auction has not ended, so this report is incomplete."))
    yield from heading(_("Summary"))
    yield facts(
        [
            (_("Status"), Status(auction["status"]).label),
            (_("Started"), moment(auction["started_at"])),
            (_("Ended"), moment(auction["ended_at"])),
            *own.key_facts(tables),
            (_("Interventions"), number(len(interventions))),
            (_("Departures from the usual procedure"), number(len(departures))),
            *([(_("Sealed bids"), number(auction["sealed"]))] if auction["sealed"] else []),
        ]
    )
    # Before anything that can grow, so that they are on the first page.
    yield from _waivers(tables)
    yield from _departures(departures)
    yield from own.body(tables)
    yield from _interventions(interventions, labels)
    yield from heading(_("Trades"))
    trades = list(tables["trades"])
    if trades:
        dates = {"traded": day(trades[0]["trade_date"]), "cleared": day(trades[0]["clearing_date"])}
        yield text(_("The trade date is %(traded)s, and the clearing date %(cleared)s.") % dates)
    yield from trades_grid(trades)
    yield from heading(_("Record"), room=130)
    yield text(_("This report is made from the journal. The dossier holds that journal, every bid and every action."))
    yield facts(
        [
            (_("Taken"), exact_moment(auction["taken_at"], seconds=True)),
            (_("Journal entries"), number(auction["journal_length"])),
            (_("Hash of the last entry"), auction["journal_head"]),
        ]
    )


def _waivers(tables: Tables) -> Story:
    yield from heading(_("Waivers"))
    columns = [Column(_("Rule"), 1.5), Column(_("Deadline"), 1.6), Column(_("Member"), 1.1), Column(_("By"))]
    # One mishap may waive a deadline for many members and lots. It takes one row, so that all fit the first page.
    members: dict[tuple[Any, ...], dict[str, None]] = defaultdict(dict)
    for row in tables["waivers"]:
        members[row["rule"], row["fell_at"], row["actor"], row["reason"]][row["member"]] = None
    rows = (
        (rule, moment(fell_at), ", ".join(filter(None, codes)), actor, reason)
        for (rule, fell_at, actor, reason), codes in members.items()
    )
    yield from grid([*columns, Column(_("Reason"), 2.6)], rows)


def _departures(departures: Sequence[Departure]) -> Story:
    """What can change a result comes first, and the commonplace last, in case the first page runs out."""
    yield from heading(_("Departures from the usual procedure"))
    listed = [departure for departure in departures if departure.what.code != "waived"]  # they have their own table
    listed.sort(key=lambda departure: (departure.what.code not in GRAVEST, departure.what.code in COMMONPLACE))
    rows = (
        (
            exact_moment(departure.at, seconds=True),
            cited(departure.what),
            departure.actor or _("The platform"),
            _shortened(departure.reason),
        )
        for departure in listed
    )
    yield from grid(
        [Column(_("Time"), 1.7), Column(_("What happened"), 4.6), Column(_("By")), Column(_("Reason"), 1.8)], rows
    )


def _shortened(reason: str) -> str:
    """Or a long reason could push another line off the first page. It stands whole further on."""
    line = " ".join(reason.split())
    if len(line) <= MOST_LETTERS:
        return line
    return f"{line[:MOST_LETTERS]}…"


def _interventions(actions: list[Json], labels: Mapping[str, Any]) -> Story:
    yield from heading(_("Interventions"))
    columns = [Column(_("Time"), 2), Column(_("Action"), 1.5), Column(_("Concerns"), 1.6), Column(_("By"))]
    rows = (
        (
            exact_moment(row["at"], seconds=True),
            labels[row["action"]],
            _concerns(row),
            row["actor"] or _("The platform"),
            row["reason"] or (_("The platform could not take bids.") if _details(row).get("cause") == "outage" else ""),
        )
        for row in actions
    )
    yield from grid([*columns, Column(_("Reason"), 2.3)], rows)


def _details(row: Json) -> Json:
    details: Json = json.loads(row["details"] or "{}")
    return details


def _concerns(row: Json) -> str:
    details = _details(row)
    parts = [row["round"] and _("Round %(round)s") % row, row["contract"], row["member"]]
    parts += [number(details[name]) for name in ("price", "quantity") if name in details]
    parts += [f"+{duration(details['seconds'])}"] if "seconds" in details else []
    return " · ".join(filter(None, parts))
