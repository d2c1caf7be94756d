"""An order far from the reference price, or of an unusual size, is accepted with a warning."""

import pytest

from tests.call import support as calls

pytestmark = pytest.mark.once
FAR, LARGE = "far_from_reference", "unusual_size"


def warned(answer):
    assert answer.status_code == 201, answer.content
    return [warning["code"] for warning in answer.json()["warnings"]]


def test_the_bounds_are_a_tenth_of_the_reference_and_ten_least_blocks(world):
    run = calls.open_call(world, reference_price="50.00")
    assert run.view("S1")["usual"] == {"min_price": "45.00", "max_price": "55.00", "max_quantity": 250}
    expected = {
        (250, "45.00"): [],
        (250, "55.00"): [],
        (1, "44.99"): [FAR],
        (1, "55.01"): [FAR],
        (251, "50.00"): [LARGE],
        (5787, "-500.00"): [FAR, LARGE],
    }
    assert {order: warned(run.send("S1", "sell", *order)) for order in expected} == expected


def test_a_change_is_warned_of_and_a_retry_says_the_same(world):
    run = calls.open_call(world, reference_price="-20.00")
    order = run.order("S1", "buy", 5, "-21.00")
    assert [warned(run.change("S1", order, 5, "21.00", key="k")) for _ in range(2)] == [[FAR], [FAR]]
    latest = run.view("S1")["instructions"][0]
    assert (latest["reasons"], [warning["field"] for warning in latest["warnings"]]) == ([], ["price"])
    assert warned(run.withdraw("S1", order)) == []


def test_answering_a_large_block_is_not_unusual(world):
    calls.enter_prices(world, reference_price="50.00")
    run = calls.led_to(world, calls.approve(world, calls.request_block(world, quantity=400))).until("call")
    assert [warned(run.send("S2", "sell", quantity, "50.00")) for quantity in (400, 401)] == [[], [LARGE]]
