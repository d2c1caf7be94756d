"""A CUR auction's tables. They show what the journal records; whether that is right is the replay's question."""

from collections import Counter
from collections.abc import Iterator
from decimal import ROUND_HALF_UP, Decimal

from ...rules.amounts import CENT, amount
from ...rules.contracts import parse_contract
from ...rules.cur.bids import Bid
from ...rules.cur.clearing import levels
from ...rules.cur.phases import Phase
from ...rules.cur.terms import Model, RoundTerms
from ...rules.prices import price_text
from ..record import Json, Record
from ..shared_tables import flat
from ..tables import Table
from .admission import Declarations, participants, terms_in_force
from .bid_tables import bid_tables, complaints_table
from .replay import lot_terms

# Listed only when set, so that the tables of an older auction stay as they were.
OPTIONAL_FLAGS = ("blind_validation", "second_operator", "regulator_validates", "backup_bids")
ROUTINE_ACTIONS = ("bid", "applied", "declared", "complained", "round_opened", "round_processed", "results_final")


def cur_tables(record: Record) -> Iterator[Table]:
    declarations = Declarations(record.terms)
    for entry in record.entries:
        declarations.read(entry)
    rounds = _rounds(record)
    lots = _lots(record, declarations.rows, rounds)
    awards = [award for lot in lots for award in _awards(lot)]
    yield _terms(terms_in_force(record))
    yield Table.of(
        "lots",
        "contract status final:flag price:decimal quantity:integer mwh:integer value:decimal rounds:integer "
        "reserve_price:decimal demand:integer supply:integer hours:integer seller_limit:integer buyer_limit:integer "
        "planned_closing_prices",
        lots,
    )
    yield Table.of(
        "participants",
        "member name state last_resort:flag account settlement eic lei received_at:time reason",
        participants(record),
    )
    yield Table.of(
        "limits",
        "contract member quantity:integer",
        ({**limit, "contract": lot["contract"]} for lot in record.terms["lots"] for limit in lot["limits"]),
    )
    yield Table.of(
        "declarations",
        "contract member side quantity:integer price:decimal state received_at:time entered_at:time actor reason",
        declarations.rows,
    )
    yield Table.of("phases", "round:integer phase at:time ends_at:time", flat(record.of("phase_started")))
    yield from bid_tables(record)
    yield Table.of(
        "rounds",
        "round:integer contract opening_price:decimal closing_price:decimal sellers:integer default_bids:integer "
        "opening_quantity:integer closing_quantity:integer demand:integer excess:integer band",
        rounds,
    )
    yield Table.of(
        "curves", "round:integer contract price:decimal supply:integer demand:integer", _curves(record, rounds)
    )
    yield Table.of(
        "awards",
        "contract member side quantity:integer price:decimal final:flag in_full:integer claim:integer "
        "all_claims:integer shared:integer truncated:integer extra:integer percent:decimal",
        awards,
    )
    yield Table.of(
        "concentration",
        "contract winners:integer largest_percent:decimal three_largest_percent:decimal hhi:integer",
        (_concentration(lot) for lot in lots if lot.get("quantity")),
    )
    yield complaints_table(record)


def _terms(terms: Json) -> Table:
    flags = ("practice", "supervised", "admits_suppliers", "allows_plans")
    values = {
        **{name: terms[name] for name in ("name", "model", "starts_at", "conditions")},
        **{name: "true" if terms[name] else "false" for name in flags},
        **{name: "true" for name in OPTIONAL_FLAGS if terms.get(name)},
        **{f"{phase}_seconds": str(terms["phase_seconds"][phase]) for phase in Phase},
        "band_bounds": " ".join(map(str, terms["band_bounds"])),
    }
    if terms.get("publish_at"):
        values["publish_at"] = terms["publish_at"]
    if groups := terms.get("group_limits"):
        values["group_limits"] = "; ".join(
            f"{group['name']} ({' '.join(group['members'])}): {group['mwh']} MWh" for group in groups
        )
    return Table.of("terms", "term value", ({"term": term, "value": value} for term, value in values.items()))


def _rounds(record: Record) -> list[Json]:
    found: dict[tuple[int, str], Json] = {}
    for entry in record.of("round_opened", "closing_price_corrected", "round_processed"):
        said = entry.content
        if entry.action == "round_opened":
            found.update({(said["round"], lot["contract"]): {**lot, "round": said["round"]} for lot in said["lots"]})
        elif entry.action == "closing_price_corrected":
            found[said["round"], said["contract"]]["closing_price"] = said["price"]
        else:
            found[said["round"], said["contract"]].update(
                said,
                sellers=len(said["offers"]),
                default_bids=len(said["offers"]) - len(said["bids"]),
                opening_quantity=sum(Bid.from_json(offer).total for offer in said["offers"]),
            )
    return list(found.values())


def _lots(record: Record, declarations: list[Json], rounds: list[Json]) -> list[Json]:
    declared: Counter[tuple[str, str]] = Counter()
    for row in declarations:
        declared[row["contract"], row["side"]] += row["quantity"] if row["state"] == "accepted" else 0
    last_rounds = {one["contract"]: one for one in rounds}
    final = {contract for entry in record.of("results_final") for contract in entry.content["contracts"]}
    cancelled = {entry.content["contract"] for entry in record.of("lot_cancelled")}
    lots = []
    for terms in terms_in_force(record)["lots"]:
        contract = terms["contract"]
        last, hours = last_rounds.get(contract, {}), parse_contract(contract).hours
        lot = {
            **terms,
            "status": "open",
            "final": contract in final,
            "hours": hours,
            "rounds": last.get("round", 0),
            "demand": declared[contract, "buy"],
            "supply": declared[contract, "sell"],
            "planned_closing_prices": " ".join(terms["closing_prices"]) or None,
        }
        if contract in cancelled or (record.status == "cancelled" and contract not in final):
            lot["status"] = "cancelled"
        elif result := last.get("result"):
            mwh = result["quantity"] * hours
            lot.update(result, mwh=mwh, value=str(amount(mwh, Decimal(result["price"] or 0))))
        lots.append(lot)
    return lots


def _curves(record: Record, rounds: list[Json]) -> Iterator[Json]:
    model = Model(record.terms["model"])
    started = {lot["contract"]: lot_terms(model, lot) for one in record.of("started") for lot in one.content["lots"]}
    for one in rounds:
        if "offers" in one:
            terms = RoundTerms(model, one["round"], Decimal(one["opening_price"]), Decimal(one["closing_price"]))
            for level in levels(started[one["contract"]].demand, terms, map(Bid.from_json, one["offers"])):
                yield {**one, **vars(level), "price": price_text(level.price)}


def _awards(lot: Json) -> Iterator[Json]:
    """With the working of §77: truncated is claim * shared // all_claims, and extra is one of those left over."""
    for side in ("sell", "buy"):
        awards = [award for award in lot.get("awards", ()) if award["side"] == side]
        all_claims = sum(award["claim"] for award in awards)
        shared = sum(award["truncated"] + award["extra"] for award in awards)
        for award in awards:
            working = {"all_claims": all_claims, "shared": shared} if award["claim"] else {}
            yield {**lot, **award, **working, "percent": _percent(award["quantity"], lot["quantity"])}


def _concentration(lot: Json) -> Json:
    sold = sorted((one["quantity"] for one in lot["awards"] if one["side"] == "sell" and one["quantity"]), reverse=True)
    total = lot["quantity"]
    return {
        "contract": lot["contract"],
        "winners": len(sold),
        "largest_percent": _percent(sold[0], total),
        "three_largest_percent": _percent(sum(sold[:3]), total),
        "hhi": (20_000 * sum(quantity**2 for quantity in sold) + total**2) // (2 * total**2),  # half rounds up
    }


def _percent(part: int, whole: int) -> str:
    return str((Decimal(100 * part) / whole).quantize(CENT, ROUND_HALF_UP))
