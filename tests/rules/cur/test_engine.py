import json
from collections import Counter
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from auction_platform.rules.scenarios import play_scenarios
from tests.rules.cur import twin

EXAMPLES = json.loads(Path(__file__).with_name("examples.json").read_text())


@pytest.mark.parametrize("case", EXAMPLES, ids=[case["name"] for case in EXAMPLES])
def test_worked_examples(case):
    """Model-labelled from the circular, with their working; the last is a published tender."""
    result = play_scenarios(case["scenario"])
    expected = dict(case["expected"])
    for got, wanted in zip(result["rounds"], expected.pop("rounds", []), strict=False):
        got = {**got, "rejected": [{"bid": one["bid"]} for one in got["rejected"]]}
        assert {key: got[key] for key in wanted} == wanted
    assert {key: result[key] for key in expected} == expected


def random_bid(chance, member, held, opening, closing):
    """Mostly valid, on few prices so that ties are common, and sometimes wrong in one way."""
    stay = chance.choice([held, held, chance.randint(0, held), 0])
    places = Counter(chance.randint(closing + 1, opening) for _ in range(held - stay))
    exits = [{"price": twin.text(price), "quantity": quantity} for price, quantity in places.items()]
    slip = chance.randrange(24)
    if slip == 0:
        stay += chance.choice([-1, 1])
    elif slip < 5 and exits:
        exits[0]["price"] = [twin.text(closing), twin.text(opening + 1), exits[0]["price"] + "5", exits[-1]["price"]][
            slip - 1
        ]
    elif slip == 5:
        exits.append({"price": twin.text(opening), "quantity": 0})
    return {"member": member, "closing_quantity": stay, "exits": exits}


def random_scenario(chance):
    single = chance.random() < 0.3
    opening = 14 if single else 40
    demand = [{"member": f"R{number}", "quantity": chance.randint(1, 6)} for number in range(chance.randint(0, 3))]
    demand.insert(
        chance.randint(0, len(demand)), {"member": "CUR", "quantity": chance.randint(1, 15), "last_resort": True}
    )
    for price in [] if single else chance.sample(range(28, 40), chance.randint(0, 2)):
        demand.append(
            {"member": "CUR", "quantity": chance.randint(1, 6), "price": twin.text(price), "last_resort": True}
        )
    cap = sum(entry["quantity"] for entry in demand)
    held = {member: chance.randint(0, cap) for member in "ABCDEF"[: chance.randint(1, 6)]}
    scenario = {
        "model": "single_round" if single else "clock",
        "reserve_price": twin.text(opening),
        "demand": demand,
        "sellers": [{"member": member, "quantity": quantity} for member, quantity in held.items()],
        "rounds": [],
    }
    for _ in range(5):
        closing = 0 if single else opening - chance.randint(1, 6)
        bidders = chance.choices([*held, *held, *held, "nobody"], k=chance.randint(0, 3 * len(held)))
        bids = [random_bid(chance, member, held.get(member, 1), opening, closing) for member in bidders]
        scenario["rounds"].append({"closing_price": twin.text(closing), "bids": bids})
        result, _, held = twin.play(scenario)
        opening = closing
        if result["status"] != "open":
            break
    return scenario


@settings(max_examples=1500)
@given(st.randoms(use_true_random=True).map(random_scenario))
def test_the_engine_agrees_with_its_brute_force_twin(scenario):
    expected, rounds, _ = twin.play(scenario)
    result = play_scenarios(scenario)
    assert {key: result[key] for key in expected} == expected
    assert [(one["excess"], [bid["bid"] for bid in one["rejected"]]) for one in result["rounds"]] == rounds
