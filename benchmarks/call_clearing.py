"""Clearing a call auction, beside sorting the same orders by price, which is n log n."""

import math
import random
import time
from collections.abc import Callable
from decimal import Decimal
from functools import partial
from operator import attrgetter

from auction_platform.rules.call.clearing import Method, Pricing, clear
from auction_platform.rules.call.orders import Order, Side
from auction_platform.rules.scenarios import play_scenarios

SIZES = (10_000, 100_000)
PRICING = Pricing(Method.SYMMETRIC, reference_price=Decimal("60.00"))


def book(size: int) -> list[Order]:
    chance = random.Random(size)
    prices = (Decimal(chance.randrange(1_000, 11_000)).scaleb(-2) for _ in range(size))
    return [Order(str(n), chance.choice(list(Side)), price, chance.randint(1, 500)) for n, price in enumerate(prices)]


def seconds(work: Callable[[], object]) -> float:
    """The best of five, in processor time."""
    times = []
    for _ in range(5):
        start = time.process_time()
        work()
        times.append(time.process_time() - start)
    return min(times)


def main() -> None:
    print(f"{'orders':>8} {'sort, ms':>9} {'clear, ms':>10} {'× sort':>7} {'read and clear, ms':>19}")
    clearing = []
    for size in SIZES:
        orders = book(size)
        written = [{"id": o.id, "side": o.side.value, "price": str(o.price), "quantity": o.quantity} for o in orders]
        scenario = {"model": "call", "method": "symmetric", "reference_price": "60.00", "orders": written}
        baseline = seconds(partial(sorted, orders, key=attrgetter("price")))
        clearing.append(took := seconds(partial(clear, orders, PRICING)))
        whole = seconds(partial(play_scenarios, scenario))
        print(f"{size:>8,} {baseline * 1e3:>9.1f} {took * 1e3:>10.1f} {took / baseline:>7.1f} {whole * 1e3:>19.1f}")
    small, large = (size * math.log(size) for size in SIZES)
    print(f"Ten times the orders: {clearing[1] / clearing[0]:.1f} times as long; n log n gives {large / small:.1f}.")


if __name__ == "__main__":
    main()
