"""What must hold of a one-lot clock auction, whatever has happened to it."""

from collections import Counter

from auction_platform.rules.scenarios import play_scenarios
from tests.support.terms import PHASES


def check_record(journal, stored, acknowledged, terms, view):
    """stored and acknowledged are receipts, terms is the lot as it was created, and view is the operator's."""
    journalled = [entry["receipt"] for entry in journal if entry["action"] == "bid"]
    for kept in (stored, journalled):
        counts = Counter(receipt["signature"] for receipt in kept)
        assert [receipt for receipt in acknowledged if counts[receipt["signature"]] != 1] == []
    assert len(stored) == len(journalled)

    started = [(entry["round"], entry["phase"]) for entry in journal if entry["action"] == "phase_started"]
    in_order = [(number, phase) for number in range(1, (view["round"] or 0) + 1) for phase in PHASES]
    assert started == (in_order if view["status"] == "finished" else in_order[: len(started)])

    (lot,) = view["lots"]
    accepted = sorted((one for one in journalled if one["status"] == "accepted"), key=lambda one: one["arrived_at"])
    rounds = [
        {
            "closing_price": terms["closing_prices"][done["round"] - 1],
            "bids": [{"member": one["member"], **one["content"]} for one in accepted if one["round"] == done["round"]],
        }
        for done in lot["history"]
    ]
    demand = [{**entry, "last_resort": entry["member"] == "CUR"} for entry in terms["demand"]]
    scenario = {
        "model": "clock",
        "reserve_price": terms["reserve_price"],
        "demand": demand,
        "sellers": terms["sellers"],
    }
    offline = play_scenarios({**scenario, "rounds": rounds})
    assert [(one["excess"], one["rejected"]) for one in offline["rounds"]] == [
        (one["excess"], []) for one in lot["history"]
    ]
    if lot["status"] != "cancelled":
        awarded = {one["member"]: one["quantity"] for one in lot["awards"] if one["quantity"]}
        assert (lot["status"], lot["price"], awarded) == (
            offline["status"],
            offline["price"],
            offline["sold"] | offline["bought"],
        )
