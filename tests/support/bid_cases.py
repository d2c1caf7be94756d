"""The bids that the server's rules and the room's must judge alike."""

import json
from decimal import Decimal
from pathlib import Path

from auction_platform.rules.cur.bids import Bid, Exit, bid_faults
from auction_platform.rules.cur.terms import Model, RoundTerms

_SHARED = json.loads((Path(__file__).parents[1] / "rules/cur/bid_cases.json").read_text("utf-8"))
PRICES, HELD = _SHARED["prices"], 40
CASES = [{"cap": 100, **case} for case in _SHARED["cases"]]


def spelt(code, rule, field):
    return f"{code} {rule.removeprefix('Circular 01/2019 ')} {field}"


def servers_faults(case):
    terms = RoundTerms(Model(case["model"]), 1, *map(Decimal, PRICES[case["model"]]))
    bid = Bid(case["stay"], tuple(Exit(Decimal(price), quantity) for price, quantity in case["exits"]))
    return [spelt(fault.code, fault.rule, fault.field) for fault in bid_faults(bid, terms, HELD, case["cap"])]
