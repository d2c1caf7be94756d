"""A few of the seeded drills. docs/failures.md has the figures for a hundred."""

import pytest

from tests.faults.seeded import Plan, play

pytestmark = pytest.mark.full("nginx")
WITH_STANDBY = True


@pytest.mark.parametrize(
    "plan", [Plan.drawn(seed) for seed in (3, 9, 74)], ids=lambda plan: f"{plan.seed}-{plan.part}-{plan.fault}"
)
def test_no_seller_is_forced_out(rig, plan):
    play(rig, plan)
