"""What ten times the sellers or the rounds cost a running site, and what an auction leaves behind in a web process."""

import asyncio
import re
import signal
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta
from pathlib import Path

import psutil

from tests.support.terms import bid, lot
from tests.support.waiting import wait_until

from .rig.load import all_receive, at_once, by_token, crowd, post
from .rig.stage import Stage, stage

SELLERS, ROUNDS, AUCTIONS = 100, 2, 12
AT_ONCE = 200
SETTLING_SECONDS = 5  # closed connections are swept up once a second


@dataclass(frozen=True)
class Cost:
    seconds: float
    megabytes: float


async def play(stage: Stage, sellers: int, rounds: int) -> None:
    """Every seller has a socket and keeps all, until all exit in the last round."""
    prices = [f"{60 - number}.00" for number in range(1, rounds + 1)]
    offered = lot(demand={"CUR": 35 * sellers}, sellers={f"B{n}": 40 for n in range(sellers)}, closing_prices=prices)
    starts_at = datetime.now(UTC) + timedelta(seconds=2 + sellers // 50)
    run = stage.site.announce(offered, seconds=(0, 2 + sellers // 100, 0, 0, 0, 0), starts_at=starts_at)
    async with crowd(stage.socket_address(run), stage.tokens[:sellers]) as sockets:
        for number, price in enumerate(prices, start=1):
            await all_receive(sockets, f'"round":{number},"phase":"submission"')
            body = bid(40, round=number) if number < rounds else bid(0, {price.replace(".00", ".50"): 40}, round=number)
            requests = [post(f"/api/v1/auctions/{run.id}/bids/", body, by_token(one)) for one in stage.tokens[:sellers]]
            for first in range(0, sellers, AT_ONCE):
                _, statuses = await at_once(stage.web.port, requests[first : first + AT_ONCE])
                if set(statuses) != {201}:
                    raise SystemExit("The bids did not all get in before the deadline. Is the machine busy?")
        await all_receive(sockets, '"status":"finished"')


def spent(stage: Stage) -> Cost:
    """By the web process and the worker together since they started: processor time, and the peak of memory."""
    seconds = kilobytes = 0.0
    for pid in (stage.web.process.pid, stage.worker.process.pid):
        times = psutil.Process(pid).cpu_times()
        seconds += times.user + times.system
        kilobytes += int(re.findall(r"VmHWM:\s+(\d+)", Path(f"/proc/{pid}/status").read_text())[0])
    return Cost(seconds, kilobytes / 1024)


async def cost_of(stage: Stage, sellers: int, rounds: int) -> Cost:
    for process in (stage.web, stage.worker):
        process.stop()
        process.start()
    await play(stage, 2, 1)  # loads the code
    before = spent(stage)
    await play(stage, sellers, rounds)
    after = spent(stage)
    return Cost(after.seconds - before.seconds, after.megabytes - before.megabytes)


async def growth(stage: Stage) -> None:
    small = await cost_of(stage, SELLERS, ROUNDS)
    print(f"{SELLERS} sellers, {ROUNDS} rounds: {small.seconds:.2f} s of processor time, {small.megabytes:.1f} MB more")
    for sellers, rounds in ((10 * SELLERS, ROUNDS), (SELLERS, 10 * ROUNDS)):
        large = await cost_of(stage, sellers, rounds)
        print(
            f"{sellers} sellers, {rounds} rounds: {large.seconds:.2f} s ({large.seconds / small.seconds:.1f}×),", end=""
        )
        print(f" {large.megabytes:.1f} MB more ({large.megabytes / small.megabytes:.1f}×)")


def blocks_held(stage: Stage) -> int:
    seen = len(stage.web.output)
    stage.web.process.send_signal(signal.SIGUSR1)
    counts = wait_until(lambda: re.findall(r"Blocks held: (\d+)\n", stage.web.output[seen:]), "the count of blocks")
    return int(counts[0])


async def left_behind(stage: Stage) -> None:
    print(f"The web process after each of {AUCTIONS} auctions of {SELLERS} sellers. The first ones fill its caches.")
    for _ in range(AUCTIONS):
        await play(stage, SELLERS, ROUNDS)
        await asyncio.sleep(SETTLING_SECONDS)
        resident = psutil.Process(stage.web.process.pid).memory_info().rss / 2**20
        print(f"  {resident:.0f} MB resident, {blocks_held(stage):,} blocks held by Python", flush=True)


def main() -> None:
    with stage("benchmarks.rig.counted") as running:
        asyncio.run(growth(running))
        asyncio.run(left_behind(running))


if __name__ == "__main__":
    main()
