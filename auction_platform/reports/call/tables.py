"""A call auction's tables."""

from collections.abc import Iterable, Iterator
from decimal import Decimal

from ...journal.encoding import optional_time_text
from ...rules.amounts import amount
from ...rules.call.clearing import depth
from ...rules.contracts import parse_contract
from ...rules.prices import price_text
from ..record import Json, Record
from ..shared_tables import flat
from ..tables import Table
from .orders import standing_orders

ROUTINE_ACTIONS = ("order", "admitted", "end_drawn", "end_revealed", "call_ended", "price_fixed", "check_waived")
INSTRUCTION_COLUMNS = "id member action order side price:decimal quantity:integer arrived_at:time status reasons"


def call_tables(record: Record) -> Iterator[Table]:
    book = standing_orders(record)
    result = _last(record, "price_fixed").get("result", {})
    yield _terms(record)
    yield _result(record, result)
    senders = {entry.content["receipt"]["member"] for entry in record.of("order")}
    admitted = {one["member"]: one for entry in record.of("admitted") for one in entry.content["participants"]}
    yield Table.of(
        "participants",
        "member name last_resort:flag eic lei account settlement",
        (admitted[member] for member in sorted(senders & admitted.keys())),
    )
    yield Table.of(
        "orders",
        "id member side price:decimal quantity:integer since:time fixed:flag filled:integer",
        (
            {
                **order._asdict(),
                "side": order.side.value,
                "price": price_text(order.price),
                "since": optional_time_text(order.since),
                "filled": result["fills"].get(order.id, 0) if result else None,
            }
            for order in book
        ),
    )
    yield Table.of(
        "depth",
        "price:decimal buy:integer sell:integer demand:integer supply:integer executed:integer imbalance:integer",
        (
            {**one._asdict(), "price": price_text(one.price), "executed": one.executed, "imbalance": one.imbalance}
            for one in depth(book)
        ),
    )
    yield Table.of(
        "instructions",
        f"{INSTRUCTION_COLUMNS} placed_by sealed:flag",
        (
            {**_instruction(entry.content["receipt"]), "placed_by": entry.actor, "sealed": entry.withheld}
            for entry in record.of("order")
        ),
    )
    revealed = {entry.content["commitment"]: entry.content for entry in record.of("end_revealed")}
    yield Table.of(
        "draws",
        "at:time commitment latest_end:time end:time salt",
        ({**row, **revealed.get(row["commitment"], {})} for row in flat(record.of("end_drawn"))),
    )
    yield Table.of(
        "checks",
        "code rule message passed:flag",
        (
            {**check, **check["requirement"], "message": check["requirement"]["text"] % check["requirement"]["params"]}
            for check in _last(record, "block_approved").get("checks", ())
        ),
    )


def own_instructions(receipts: Iterable[Json]) -> Table:
    return Table.of("bids", f"{INSTRUCTION_COLUMNS} practice:flag", map(_instruction, receipts))


def _instruction(receipt: Json) -> Json:
    reasons = "; ".join(f"{reason['code']} ({reason['rule']})" for reason in receipt["reasons"])
    return {**receipt, **receipt.get("content", {}), "reasons": reasons or None}


def _last(record: Record, action: str) -> Json:
    return [{}, *flat(record.of(action))][-1]


def _terms(record: Record) -> Table:
    terms, opened, request = record.terms, _last(record, "started"), _last(record, "block_approved")
    row = {
        **terms,
        "product": " + ".join(terms["contracts"]),
        **{name: opened[name] for name in ("reference_price", "last_trade_price") if opened},
        **{f"block_{name}": value for name, value in (terms["block"] or {}).items()},
        "requested_by": request.get("member"),
        "requested_at": request.get("received_at"),
    }
    columns = (
        "occasion product starts_at:time call_seconds:integer book method shows_indicative:flag notice "
        "for_last_resort:flag min_price:decimal max_price:decimal min_quantity:integer max_quantity:integer "
        "reference_price:decimal last_trade_price:decimal requested_by requested_at:time block_side "
        "block_quantity:integer block_price:decimal block_instrumental_product"
    )
    return Table.of("terms", columns, [row])


def _result(record: Record, result: Json) -> Table:
    rows = []
    if result:
        mwh = result["quantity"] * sum(parse_contract(code).hours for code in record.terms["contracts"])
        validation, ending = _last(record, "result_validated"), next(reversed(list(record.of("call_ended"))))
        figures = {"mwh": mwh, "value": str(amount(mwh, Decimal(result["price"] or 0)))}
        firmness = {"final": bool(validation), "validated_by": validation.get("actor")}
        rows.append({**result, **figures, **firmness, "call_ended_at": ending.content["at"]})
    columns = "status price:decimal quantity:integer mwh:integer value:decimal step rule call_ended_at:time"
    return Table.of("result", f"{columns} final:flag validated_by", rows)
