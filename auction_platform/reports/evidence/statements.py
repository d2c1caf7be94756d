"""What a member is told after a round, and the public after an auction, as the journal gives it.

A statement is no entry of the journal. It is worked out from the entries up to a checkpoint, and signed when it is
asked for, so the auction never waits for one. Nothing in a member's moves with the number or the activity of rivals.
Members hold those that earlier releases signed, so the same journal must always give the same fields.
"""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ...journal.chain import SETTING_THE_TERMS
from ..call.orders import standing_orders
from ..record import Json, Record


def terms_hash(record: Record) -> str | None:
    """Salted, so it tells a member nothing of the sellers and the quantities that the terms list."""
    return next(reversed([entry.content_hash for entry in record.of(*SETTING_THE_TERMS)]), None)


def _heading(checkpoint: Json, terms: str | None, member: str) -> Json:
    named = {name: checkpoint[name] for name in ("auction", "practice", "round", "at", "head")}
    return {**named, "terms": terms, "member": member}


def public_statement(final_checkpoint: Json, lots: list[Json]) -> Json:
    """It has no round: the public is not told how many there were."""
    named = {name: final_checkpoint[name] for name in ("auction", "practice", "at", "head")}
    results = [{name: lot[name] for name in ("contract", "status", "price", "quantity")} for lot in lots]
    return {**named, "round": None, "member": None, "lots": results}


def final_lots(record: Record) -> list[Json]:
    """The firm result of each lot of a CUR auction that has one, in the order announced."""
    processed = {entry.content["contract"]: entry.content["result"] for entry in record.of("round_processed")}
    final = {contract for entry in record.of("results_final") for contract in entry.content["contracts"]}
    announced = [lot["contract"] for lot in record.terms["lots"]]
    return [{"contract": contract, **processed[contract]} for contract in announced if contract in final]


@dataclass
class _Lot:
    """A lot as it stands while the journal is read."""

    buyers: set[str]
    first_sellers: set[str]
    prices: Json = field(default_factory=dict)


class _ProcessedLot:
    def __init__(self, lot: _Lot, processed: Json) -> None:
        result = processed["result"] or {"status": "open", "price": None, "awards": []}
        self.disclosed = {
            "contract": processed["contract"],
            **lot.prices,
            "demand": processed["demand"],
            "band": processed["band"],
            "status": result["status"],
            "price": result["price"],
        }
        self.bids = processed["bids"]
        self.offers = {offer["member"]: offer for offer in processed["offers"]}
        self.awards = {award["member"]: award["quantity"] for award in result["awards"]}
        self.buyers = lot.buyers
        # Only in round 1 does a seller that stays silent make no offer (§44).
        self.sellers = set(self.offers)
        if processed["round"] == 1:
            self.sellers |= lot.first_sellers

    def told_to(self, member: str) -> Json | None:
        if member in self.sellers:
            side = "sell"
        elif member in self.buyers:
            side = "buy"
        else:
            return None
        own: Json = {"side": side, "bid": self.bids.get(member), "offer": None, "awarded": None}
        if offer := self.offers.get(member):
            own["offer"] = {"closing_quantity": offer["closing_quantity"], "exits": offer["exits"]}
        if self.disclosed["status"] != "open":
            own["awarded"] = self.awards.get(member, 0)
        return {**self.disclosed, **own}


class CurStatements:
    """One for each round that reached its final results, in which the member bought or had something to sell."""

    ACTIONS = (
        *SETTING_THE_TERMS,
        "started",
        "declaration_accepted",
        "round_opened",
        "closing_price_corrected",
        "round_processed",
        "lot_cancelled",
        "checkpoint",
    )

    def __init__(self, record: Record) -> None:
        self._terms = terms_hash(record)
        self._rounds = list(_rounds(record))

    def of(self, member: str) -> list[Json]:
        statements = []
        for checkpoint, lots in self._rounds:
            if told := [line for lot in lots if (line := lot.told_to(member))]:
                statements.append({**_heading(checkpoint, self._terms, member), "lots": told})
        return statements


def _rounds(record: Record) -> Iterator[tuple[Json, list[_ProcessedLot]]]:
    lots: dict[str, _Lot] = {}
    processed: dict[str, _ProcessedLot] = {}
    for entry in record.entries:
        content = entry.content
        match entry.action:
            case "started":
                for lot in content["lots"]:
                    buyers = {demand["member"] for demand in lot["demand"]}
                    lots[lot["contract"]] = _Lot(buyers, {seller["member"] for seller in lot["sellers"]})
            case "declaration_accepted" if content["contract"] in lots:
                lots[content["contract"]].first_sellers.add(content["member"])
            case "round_opened":
                for lot in content["lots"]:
                    lots[lot["contract"]].prices = {name: lot[name] for name in ("opening_price", "closing_price")}
            case "closing_price_corrected":
                lots[content["contract"]].prices["closing_price"] = content["price"]
            case "round_processed":
                processed[content["contract"]] = _ProcessedLot(lots[content["contract"]], content)
            case "lot_cancelled":
                processed.pop(content["contract"], None)
            case "checkpoint" if not content["checkpoint"]["final"]:
                yield content["checkpoint"], list(processed.values())
                processed = {}


class CallStatements:
    """One for each member with an order in the book, once the call has finished."""

    ACTIONS = ("announced", "order", "price_fixed", "ended", "checkpoint")

    def __init__(self, record: Record) -> None:
        self._terms = terms_hash(record)
        self._orders: dict[str, list[Json]] = {}
        self._checkpoint = final_checkpoint(record)
        if self._checkpoint is None or record.status != "finished":
            return
        result = next(record.of("price_fixed")).content["result"]
        self._result = {name: result[name] for name in ("status", "price", "quantity")}
        for order in standing_orders(record):
            own = {"order": order.id, "side": order.side.value, "filled": result["fills"].get(order.id, 0)}
            self._orders.setdefault(order.member, []).append(own)

    def of(self, member: str) -> list[Json]:
        if self._checkpoint is None or member not in self._orders:
            return []
        return [{**_heading(self._checkpoint, self._terms, member), **self._result, "orders": self._orders[member]}]


def final_checkpoint(record: Record) -> Json | None:
    checkpoints = (entry.content["checkpoint"] for entry in record.of("checkpoint"))
    return next((checkpoint for checkpoint in checkpoints if checkpoint["final"]), None)


Statements = CurStatements | CallStatements
STATEMENTS: dict[str, type[Statements]] = {"cur": CurStatements, "call": CallStatements}
