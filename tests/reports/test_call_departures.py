"""What the operator chose in a call auction is shown to members, and is on the report's first page."""

import pytest

from tests.call import support as calls
from tests.reports.auctions import download, pdf_pages
from tests.support.world import errors

pytestmark = pytest.mark.once


def first_page(run):
    return " ".join(pdf_pages(download(run, "report.pdf"))[0].split())


def test_the_operators_reference_price_stands_beside_the_markets(world, verify):
    calls.enter_prices(world, reference_price="50.00")
    run = calls.announced(world, reference_price="58.00")
    both = "reference price of 58.00 €/MWh takes the place of the market's, 50.00"
    assert both in run.page(None, "auction").text
    run.until("call").order("S1", "sell", 1, "45.00")
    run.order("R1", "buy", 1, "60.00")
    calls.enter_prices(world, reference_price="58.00")
    assert run.validated().view("S1")["result"]["price"] == "58.00"
    assert both in run.page("S1", "auction").text
    assert both in first_page(run)
    assert verify(download(run, "report.zip"))[0] == 0


def test_a_reference_price_that_is_the_markets_or_a_deals_is_no_departure(world):
    calls.enter_prices(world, reference_price="50.00")
    calls.record_deal(world)
    for run in (calls.open_call(world), calls.led_to(world, calls.decide_deal(world, "auction")).until("call")):
        assert "takes the place" not in run.page(None, "auction").text + first_page(run)


def test_the_console_asks_why_the_markets_reference_price_is_replaced(world):
    calls.enter_prices(world, reference_price="50.00")
    draft = {**calls.APPROVAL, "name": "Sample", "occasion": "volatility", "contracts": calls.CONTRACT}
    request = calls.request_block(world)
    for answer in (
        calls.submit(world, "operator", "admin:call_callauction_add", **draft, reference_price="58"),
        calls.approve(world, request, reference_price="58"),
    ):
        assert "The market's reference price is 50.00" in errors(answer)
    run = calls.led_to(world, calls.approve(world, request, reference_price="58", reference_reason="Stale quote"))
    assert "Stale quote" in run.until("call").page(None, "auction").text
    assert "Stale quote" in first_page(run)


@pytest.mark.parametrize(("seconds", "is_reported"), [(300, True), (329, True), (330, False)])
def test_a_block_that_can_end_within_five_minutes_is_reported(world, seconds, is_reported):
    calls.enter_prices(world, reference_price="50.00")
    run = calls.led_to(world, calls.approve(world, calls.request_block(world), call_seconds=seconds))
    assert (f"could end after {seconds - 30} seconds" in first_page(run)) == is_reported


def test_a_new_start_and_a_cancellation_after_the_price_are_reported(world):
    run = calls.announced(world)
    world.clock.move_to(calls.monday("10:00"))
    run.do("operator", "call-postpone", at="2027-03-15T10:05", reason="An outage")
    run.until("call").order("S1", "sell", 3, "49.00")
    run.order("R1", "buy", 3, "49.00")
    run.until("validation").post("operator", "cancel", {"reason": "A doubt"})
    page = first_page(run)
    assert "The start was missed, and was set again" in page
    assert "cancelled once its result was known: 3 contracts" in page
