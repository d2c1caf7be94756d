"""The last-second rush, a push to every socket, and the way from deadline to results. docs/speed.md has the method."""

import asyncio
import json
import resource
import sys
import time
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from statistics import median, quantiles
from typing import Any

import psutil

from tests.support.terms import bid

from .rig.load import all_receive, at_once, by_cookie, by_token, crowd, post
from .rig.stage import CONTRACTS, Stage, stage

REPEATS = 5
RUSH = 200
RUSHES = 15  # each is so short that one pause of the machine spoils it
SOCKETS = 1000


def bids(run: Any, sign_ins: Sequence[str], contract: str, key: str = "") -> list[bytes]:
    def body(seller: int) -> Any:
        return bid(30, {f"58.{seller % 100:02}": 5, f"59.{seller % 97:02}": 5}, contract=contract)

    path = f"/api/v1/auctions/{run.id}/bids/"
    return [post(path, body(seller), sign_in, f"{contract} {key}") for seller, sign_in in enumerate(sign_ins)]


def socket_address(stage: Stage, run: Any) -> str:
    return f"ws://127.0.0.1:{stage.web.port}/ws/auctions/{run.id}/"


async def rush(stage: Stage) -> None:
    run = stage.auction(RUSH, 1, (0, 3600, 0, 0, 0, 0))
    run.until("submission", who="CUR")
    ways = {"cookie": [*map(by_cookie, stage.sessions[:RUSH])], "token": [*map(by_token, stage.tokens[:RUSH])]}
    ours: dict[str, list[float]] = {way: [] for way in ways}
    theirs, failed = [], 0
    for attempt in range(RUSHES + 1):  # the first warms them up
        for way, sign_ins in ways.items():
            seconds, statuses = await at_once(stage.web.port, bids(run, sign_ins, CONTRACTS[0], f"{way} {attempt}"))
            ours[way].append(RUSH / seconds)
            failed += RUSH - statuses.count(201)
        seconds, statuses = await at_once(stage.textbook.port, [post("/bid", bid(30, {"58.00": 10}))] * RUSH)
        theirs.append(statuses.count(201) / seconds)
    textbook, floor = median(theirs[1:]), median(stage.pgbench_rate() for _ in range(3))
    print(f"{RUSH} bids at once, {failed} failed. The textbook stack {textbook:.0f}/s, pgbench {floor:.0f}/s")
    for way, rates in ours.items():
        rate = median(rates[1:])
        print(f"  by {way} {rate:.0f}/s: {rate / textbook:.2f}× (reach 1.5×), {rate / floor:.2f}× (aim 0.5×)")


async def phase_change(stage: Stage, lots: int) -> tuple[float, bytes]:
    """From the moment that the timer's transaction starts a phase to the last socket having its view of it."""
    run = stage.auction(SOCKETS, lots, (3, 3, 3, 3, 3, 3), starts_at=datetime.now(UTC) + timedelta(seconds=60))
    times = []
    async with crowd(socket_address(stage, run), stage.tokens[:SOCKETS]) as sockets:
        await all_receive(sockets, '"status":"announced"')
        for phase in ("initial_information", "submission", "post_validation", "provisional_results", "final_results"):
            received_at, message = await all_receive(sockets, f'"phase":"{phase}"')
            ends_at = datetime.fromisoformat(json.loads(message)["view"]["phase_ends_at"])
            times.append(received_at - (ends_at.timestamp() - 3))
    return median(times), message


async def push(stage: Stage) -> None:
    ours, message = await phase_change(stage, lots=1)
    view, textbook, bare = json.loads(message)["view"], [], []
    async with crowd(f"ws://127.0.0.1:{stage.textbook.port}/", [""] * SOCKETS) as sockets:
        for attempt in range(REPEATS):
            start = time.time()
            await at_once(stage.textbook.port, [post("/push", {**view, "name": f"push {attempt}"})])
            textbook.append((await all_receive(sockets, f"push {attempt}"))[0] - start)
    async with crowd(f"ws://127.0.0.1:{stage.bare.port}/", [""] * SOCKETS) as sockets:
        for attempt in range(REPEATS):
            start = time.time()
            await sockets[0].send(json.dumps({**view, "name": f"push {attempt}"}))
            bare.append((await all_receive(sockets, f"push {attempt}"))[0] - start)
    print(f"A phase change to {SOCKETS} sockets, each with its own view of {len(message)} bytes: {ours * 1000:.0f} ms")
    print(f"  textbook {median(textbook) * 1000:.0f} ms: {ours / median(textbook):.2f}× (reach 0.4×);", end=" ")
    print(f"bare websockets {median(bare) * 1000:.0f} ms: {ours / median(bare):.1f}× (aim 3×)")


async def deadline_to_results(stage: Stage, sellers: int) -> float:
    run = stage.auction(sellers, 3, (0, 4 + sellers // 12, 0, 0, 60, 0))
    deadline = datetime.fromisoformat(run.until("submission", who="CUR")["phase_ends_at"])
    for contract in CONTRACTS:
        requests = bids(run, [*map(by_token, stage.tokens[:sellers])], contract)
        for first in range(0, sellers, RUSH):
            _, statuses = await at_once(stage.web.port, requests[first : first + RUSH])
            if set(statuses) != {201}:
                raise SystemExit("The bids did not all get in before the deadline. Is the machine busy?")
    async with crowd(socket_address(stage, run), stage.tokens[:sellers]) as sockets:
        await all_receive(sockets, '"phase":"submission"')
        received_at, _ = await all_receive(sockets, '"phase":"provisional_results"')
    return received_at - deadline.timestamp()


async def results(stage: Stage) -> None:
    small, large = [median([await deadline_to_results(stage, sellers) for _ in range(3)]) for sellers in (100, 1000)]
    print(f"Deadline to provisional results on every socket, 3 lots: 1,000 sellers {large:.2f} s (aim under 1 s)")
    print(f"  100 sellers {small:.2f} s: {large / small:.1f}× (reach at most 10×)")


async def memory(stage: Stage) -> None:
    run = stage.auction(SOCKETS, 3, (3600, 1, 0, 0, 0, 0))
    run.until("initial_information", who="CUR")
    for count in (100, SOCKETS):
        stage.web.stop()
        stage.web.start()
        process = psutil.Process(stage.web.process.pid)
        async with crowd(socket_address(stage, run), stage.tokens[:1]) as first:
            await all_receive(first, '"view"')
            before = process.memory_info().rss
            async with crowd(socket_address(stage, run), stage.tokens[:count]) as sockets:
                await all_receive(sockets, '"view"')
                print(f"Memory at {count} sockets: {(process.memory_info().rss - before) / count / 1024:.0f} kB each")


async def timers(stage: Stage) -> None:
    before = stage.query("SELECT coalesce(max(id), 0) FROM live_lateness")[0][0]
    runs = [
        stage.auction(25, 3, (1, 1, 1, 1, 1, 1), starts_at=datetime.now(UTC) + timedelta(seconds=4 + 1.3 * n))
        for n in range(30)
    ]
    await asyncio.sleep(4 + 1.3 * 30 + 7)  # not polled, which would be load of its own
    runs[-1].until("finished", who="CUR")
    late = [row[0] / 1000 for row in stage.query("SELECT microseconds FROM live_lateness WHERE id > %s", before)]
    print(
        f"Timer lateness over {len(late)} steps: median {median(late):.0f} ms, p99 {quantiles(late, n=100)[98]:.0f} ms"
    )


def main() -> None:
    resource.setrlimit(resource.RLIMIT_NOFILE, (4 * SOCKETS, resource.getrlimit(resource.RLIMIT_NOFILE)[1]))
    parts = {part.__name__: part for part in (timers, rush, push, results, memory)}
    with stage() as running:
        for name in sys.argv[1:] or parts:
            asyncio.run(parts[name](running))


if __name__ == "__main__":
    main()
