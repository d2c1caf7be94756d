"""tests/browser/test_room_rules.py holds the room's review to the same cases."""

import pytest

from tests.support.bid_cases import CASES, servers_faults


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_server_judges_each_shared_case_as_written(case):
    assert servers_faults(case) == case["faults"]
