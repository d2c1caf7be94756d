"""Which bids a report withholds, and what it still says of them."""

from ...rules.cur.sealing import is_sealed, unseals
from ..record import Json, Record

OUTLINED = ("id", "member", "contract", "round", "arrived_at", "status")
OUTLINED_OF_A_REQUEST = ("member", "contract", "round", "decided_at", "arrived_at")


def sealed_bids(record: Record) -> set[int]:
    phases = (entry.content for entry in record.of("phase_started"))
    blind = record.terms.get("blind_validation", False)
    closed_round = max((started["round"] for started in phases if unseals(started["phase"], blind=blind)), default=0)
    ended = record.time_of("ended") is not None
    disclosed = {entry.content["bid"] for entry in record.of("complained")}
    superseded = {
        entry.sequence
        for entry in record.of("bid_superseded")
        if is_sealed(entry.content["request"]["round"], entry.content["during_round"], closed_round, ended)
    }
    return superseded | {
        entry.sequence
        for entry in record.of("bid")
        if is_sealed(entry.content["receipt"]["round"], entry.content["during_round"], closed_round, ended)
        and entry.content["receipt"]["id"] not in disclosed
    }


def outline(content: Json) -> Json:
    """No signature, which a guess could be tried against, and each reason once, or they would count the exits."""
    if "request" in content:
        request = {name: content["request"][name] for name in OUTLINED_OF_A_REQUEST}
        return {"during_round": content["during_round"], "request": request, "by": content["by"]}
    receipt = content["receipt"]
    reasons = sorted({(reason["code"], reason["rule"]) for reason in receipt["reasons"]})
    shown = {name: receipt[name] for name in OUTLINED}
    if "decided_at" in receipt:
        shown["decided_at"] = receipt["decided_at"]
    return {
        "during_round": content["during_round"],
        "receipt": {**shown, "reasons": [{"code": code, "rule": rule} for code, rule in reasons]},
    }
