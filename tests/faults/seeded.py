"""A drill drawn from a seed: one part, one fault, one moment. To run many: python -m tests.faults.seeded 1 100"""

import json
import random
import sys
import tempfile
import time
import traceback
from contextlib import redirect_stdout
from dataclasses import asdict, dataclass
from pathlib import Path

from tests.faults.drill import LAST_SENT, SELLERS, Drill
from tests.faults.rig import freeze, rig_in, thaw

PHASE_SECONDS = 16  # so that a fault can come before the last ten seconds, or in them
FAULTS = {
    "proxy": ("kill", "freeze", "slow"),
    "web": ("kill", "freeze", "slow", "clock"),
    "worker": ("kill", "freeze", "slow", "clock"),
    "redis": ("kill", "freeze", "slow"),
    "database": ("kill", "freeze", "slow", "failover", "failover"),  # which comes in four kinds
    "standby": ("kill", "freeze", "slow"),
}


@dataclass(frozen=True)
class Plan:
    seed: int
    part: str
    fault: str
    begins: float  # seconds before the deadline
    ends: float  # the same; a fault that outlasts the deadline ends after it
    synchronous: bool  # the standby
    bids: tuple[float, ...]

    @classmethod
    def drawn(cls, seed):
        chance = random.Random(seed)
        part = chance.choice(list(FAULTS))
        begins = round(chance.uniform(0, PHASE_SECONDS - 2), 2)
        ends = round(chance.choice([begins - chance.uniform(0.5, 8), -7]), 2)
        last_second_bids = [LAST_SENT, chance.uniform(LAST_SENT, 3)]
        earlier_bids = [chance.uniform(LAST_SENT, PHASE_SECONDS - 2) for _ in SELLERS[2:]]
        bids = tuple(round(left, 2) for left in last_second_bids + earlier_bids)
        return cls(seed, part, chance.choice(FAULTS[part]), begins, ends, chance.random() < 0.5, bids)

    @property
    def is_harmless(self):
        """No bid passes this part, so its fault must suspend nothing."""
        return self.part in ("worker", "redis") or (self.part == "standby" and not self.synchronous)


def play(rig, plan):
    rig.heal()
    rig.set_standby(synchronous=plan.synchronous)
    drill = Drill(rig, PHASE_SECONDS)
    drill.schedule(plan.bids)
    drill.wait_till(plan.begins)
    try:
        _inflict(rig, drill, plan)
    finally:
        rig.revive()
    try:
        verdict = drill.verdict()
        assert not (verdict.suspended and plan.is_harmless), "It suspended without need."
        drill.finish()
    finally:
        if rig.standby is None:
            rig.replace_standby()
    return verdict


def _inflict(rig, drill, plan):
    chance = random.Random(-plan.seed)
    part = chance.choice(rig.webs) if plan.part == "web" else getattr(rig, plan.part)
    if plan.fault == "failover":
        _fail_over(rig, plan, chance)
        return
    if plan.fault == "kill":
        part.kill()
    elif plan.fault == "freeze":
        freeze(part)
    elif plan.fault == "clock":
        rig.step_clock(part, chance.choice([-60, -2, 2, 60]))
    longest_stall = chance.choice([0.2, 0.8, 2])
    while plan.fault == "slow" and drill.seconds_left() > plan.ends:
        freeze(part)
        time.sleep(chance.uniform(0, longest_stall))
        thaw(part)
        time.sleep(0.05)
    drill.wait_till(plan.ends)


def _fail_over(rig, plan, chance):
    if not plan.synchronous:
        rig.standby.cut_off()
        time.sleep(chance.uniform(0, 3))  # what is committed meanwhile is lost
    if chance.random() < 0.5:
        rig.database.kill()
    else:
        freeze(rig.database)
    rig.promote_standby()


def _outcome(rig, plan):
    try:
        with redirect_stdout(sys.stderr):
            return asdict(play(rig, plan))
    except Exception as error:
        traceback.print_exc()
        return {"failure": f"{type(error).__name__}: {error}"}


def main(seeds):
    """One line of JSON for each seed. A failure keeps its logs, and the next seed gets a new site."""
    failures = 0
    while seeds:
        folder = Path(tempfile.mkdtemp(prefix="auction-drills-"))
        with redirect_stdout(sys.stderr), rig_in(folder, with_standby=True) as rig:
            while seeds:
                plan = Plan.drawn(seeds.pop(0))
                outcome = _outcome(rig, plan)
                print(json.dumps({**asdict(plan), **outcome, "logs": str(folder)}), file=sys.__stdout__, flush=True)
                if "failure" in outcome:
                    failures += 1
                    break
    return failures


if __name__ == "__main__":
    first, last = map(int, sys.argv[1:])
    raise SystemExit(bool(main(list(range(first, last + 1)))))
