"""`clear` for 500 and 5,000 sellers: a clock auction of three rounds, and a single round with eleven exits a bid."""

import json
import random
import time
from math import log
from typing import Any

from auction_platform.rules.scenarios import play_scenarios

SIZES = (500, 5000)


def exits(chance: random.Random, low_cents: int, high_cents: int, count: int) -> list[dict[str, Any]]:
    prices = chance.sample(range(low_cents + 1, high_cents), count)
    return [{"price": f"{cents // 100}.{cents % 100:02}", "quantity": 1} for cents in prices]


def scenario(model: str, sellers: int) -> dict[str, Any]:
    chance, members = random.Random(sellers), [f"S{number}" for number in range(sellers)]
    if model == "clock":
        rounds: list[dict[str, Any]] = [
            {
                "closing_price": f"{closing}.00",
                "bids": [
                    {
                        "member": member,
                        "closing_quantity": stay,
                        "exits": exits(chance, closing * 100, closing * 100 + 300, 3),
                    }
                    for member in members
                ],
            }
            for closing, stay in ((57, 8), (54, 5), (51, 2))
        ]
    else:
        at_reserve = {"price": "60.00", "quantity": 1}
        rounds = [
            {"bids": [{"member": member, "exits": [at_reserve, *exits(chance, 3000, 6000, 10)]} for member in members]}
        ]
    return {
        "model": model,
        "reserve_price": "60.00",
        "demand": [{"member": "CUR", "quantity": 4 * sellers, "last_resort": True}],
        "sellers": [{"member": member, "quantity": 11} for member in members],
        "rounds": rounds,
    }


def seconds(model: str, sellers: int) -> float:
    """From the file's text to the result's, the best of five."""
    text, times = json.dumps(scenario(model, sellers)), []
    for _ in range(5):
        start = time.perf_counter()
        answer = json.dumps(play_scenarios(json.loads(text)))
        times.append(time.perf_counter() - start)
        if '"cleared"' not in answer or '"reasons"' in answer:
            raise SystemExit("The benchmark's scenario is not the one that it means to time.")
    return min(times)


def main() -> None:
    small, large = SIZES
    for model in ("clock", "single_round"):
        first, second = seconds(model, small), seconds(model, large)
        growth = large * log(large) / (small * log(small))
        print(
            f"{model}: {small} sellers {first:.3f} s, {large} sellers {second:.3f} s, "
            f"{second / first:.1f}× (n log n: {growth:.1f}×)"
        )


if __name__ == "__main__":
    main()
