"""The last-second rush, a push to every socket, and the way from deadline to results. docs/speed.md has the method."""

import argparse
import asyncio
import json
import time
from collections.abc import Sequence
from datetime import UTC, datetime, timedelta
from pathlib import Path
from statistics import median, quantiles
from typing import Any

from tests.support.terms import bid

from .rig.load import all_receive, at_once, by_cookie, by_token, crowd, post
from .rig.stage import CONTRACTS, Stage, stage

REPEATS = 5
RUSH = 200
RUSHES = 15  # each is so short that one pause of the machine spoils it
SOCKETS = 1000
Figures = dict[str, float]


def bids(run: Any, sign_ins: Sequence[str], contract: str, key: str = "") -> list[bytes]:
    def body(seller: int) -> Any:
        return bid(30, {f"58.{seller % 100:02}": 5, f"59.{seller % 97:02}": 5}, contract=contract)

    path = f"/api/v1/auctions/{run.id}/bids/"
    return [post(path, body(seller), sign_in, f"{contract} {key}") for seller, sign_in in enumerate(sign_ins)]


async def rush(stage: Stage) -> Figures:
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
        print(f"  by {way} {rate:.0f}/s: {rate / textbook:.2f}× the textbook stack, {rate / floor:.2f}× pgbench")
    if failed:
        raise SystemExit("A rate counts only if no bid fails.")
    rate = median(ours["cookie"][1:])
    return {"bids_vs_textbook": rate / textbook, "bids_vs_pgbench": rate / floor}


async def phase_change(stage: Stage, lots: int) -> tuple[float, bytes]:
    """From the moment that the timer's transaction starts a phase to the last socket having its view of it."""
    run = stage.auction(SOCKETS, lots, (3, 3, 3, 3, 3, 3), starts_at=datetime.now(UTC) + timedelta(seconds=30))
    times = []
    async with crowd(stage.socket_address(run), stage.tokens[:SOCKETS]) as sockets:
        await all_receive(sockets, '"status":"announced"')
        for phase in ("initial_information", "submission", "post_validation", "provisional_results", "final_results"):
            received_at, message = await all_receive(sockets, f'"phase":"{phase}"')
            ends_at = datetime.fromisoformat(json.loads(message)["view"]["phase_ends_at"])
            times.append(received_at - (ends_at.timestamp() - 3))
    return median(times), message


async def push(stage: Stage) -> Figures:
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
    print(f"  textbook {median(textbook) * 1000:.0f} ms: {ours / median(textbook):.2f}×;", end=" ")
    print(f"bare websockets {median(bare) * 1000:.0f} ms: {ours / median(bare):.1f}×")
    return {"push_seconds": ours, "push_vs_textbook": ours / median(textbook), "push_vs_bare": ours / median(bare)}


async def deadline_to_results(stage: Stage, sellers: int) -> float:
    run = stage.auction(sellers, 3, (0, 4 + sellers // 25, 0, 0, 60, 0))
    deadline = datetime.fromisoformat(run.until("submission", who="CUR")["phase_ends_at"])
    for contract in CONTRACTS:
        requests = bids(run, [*map(by_token, stage.tokens[:sellers])], contract)
        for first in range(0, sellers, RUSH):
            _, statuses = await at_once(stage.web.port, requests[first : first + RUSH])
            if set(statuses) != {201}:
                raise SystemExit("The bids did not all get in before the deadline. Is the machine busy?")
    async with crowd(stage.socket_address(run), stage.tokens[:sellers]) as sockets:
        await all_receive(sockets, '"phase":"submission"')
        received_at, _ = await all_receive(sockets, '"phase":"provisional_results"')
    return received_at - deadline.timestamp()


async def results(stage: Stage) -> Figures:
    small, large = [median([await deadline_to_results(stage, sellers) for _ in range(3)]) for sellers in (100, 1000)]
    print(f"Deadline to provisional results on every socket, 3 lots: 1,000 sellers {large:.2f} s")
    print(f"  100 sellers {small:.2f} s: {large / small:.1f}×")
    return {"results_seconds": large}


async def timers(stage: Stage) -> Figures:
    before = stage.query("SELECT coalesce(max(id), 0) FROM live_lateness")[0][0]
    runs = [
        stage.auction(25, 3, (1, 1, 1, 1, 1, 1), starts_at=datetime.now(UTC) + timedelta(seconds=4 + 1.3 * n))
        for n in range(30)
    ]
    await asyncio.sleep(4 + 1.3 * 30 + 7)  # not polled, which would be load of its own
    runs[-1].until("finished", who="CUR")
    late = [row[0] / 1000 for row in stage.query("SELECT microseconds FROM live_lateness WHERE id > %s", before)]
    p99 = quantiles(late, n=100)[98]
    print(f"Timer lateness over {len(late)} steps: median {median(late):.0f} ms, p99 {p99:.0f} ms")
    return {}


def main() -> None:
    parts = {part.__name__: part for part in (timers, rush, push, results)}
    parser = argparse.ArgumentParser(prog="live", description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"any of {', '.join(parts)}; all by default")
    parser.add_argument("--json", type=Path, metavar="FILE", help="also write the ratios, as one JSON object")
    asked = parser.parse_args()
    if unknown := set(asked.parts) - set(parts):
        parser.error(f"there is no part {unknown.pop()}. There are: {', '.join(parts)}")
    if asked.json and not asked.json.parent.is_dir():
        parser.error(f"there is no folder {asked.json.parent}")
    figures: Figures = {}
    with stage() as running:
        for name in asked.parts or parts:
            figures |= asyncio.run(parts[name](running))
    push_seconds, results_seconds = figures.pop("push_seconds", None), figures.pop("results_seconds", None)
    if push_seconds and results_seconds:
        figures["results_vs_push"] = results_seconds / push_seconds
        print(f"The way from deadline to results takes {figures['results_vs_push']:.1f}× one push")
    if asked.json:
        asked.json.write_text(json.dumps(figures, indent=1) + "\n")


if __name__ == "__main__":
    main()
