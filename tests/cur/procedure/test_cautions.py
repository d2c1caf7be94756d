"""What the operator is told before it confirms, and the regulator afterwards (§11, §20, §44)."""

from datetime import datetime, timedelta

import pytest

from auction_platform.market.models import Member, Trade
from tests.support.procedure import WHY, assert_refused, assert_verifies, first_page
from tests.support.terms import QUARTER, lot

APRIL = "FPB M Apr-27"
LAST_DAY = datetime.fromisoformat("2027-03-31T10:30:00+02:00")


def test_no_result_becomes_final_after_its_contracts_last_trading_day(world):
    run = world.announced(lot(APRIL), lot(), real=True, starts_at=LAST_DAY)
    assert "The last trading day of FPB M Apr-27 is 31 Mar 2027" in run.page("regulator", "auction").text
    run.until("submission").bid("S1", 40, contract=APRIL)
    run.bid("S1", 40)
    run.until("provisional_results").wait(5)
    world.clock.shift(timedelta(days=5))
    assert_refused(run.tick(), "operator", "confirm", {"round": 1, "phase": "provisional_results"}, "contract_expired")
    run.do("operator", "cancel-lot", lot=APRIL, **WHY).tick().until("finished")
    assert {(trade.contract, str(trade.trade_date)) for trade in Trade.objects.all()} == {("FPB YR-40", "2027-04-05")}
    assert_verifies(run)


def test_a_lot_that_was_final_in_time_is_dated_its_last_trading_day_however_late_the_auction_ends(world):
    run = world.open(lot(APRIL), lot(QUARTER), real=True, starts_at=LAST_DAY)
    run.bid("S1", 40, contract=APRIL)
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    run.until("submission", 2).post("operator", "suspend", WHY)
    world.clock.shift(timedelta(days=5))
    run.tick().post("operator", "resume", WHY)
    run.until("finished")
    dates = {(trade.contract, str(trade.trade_date), str(trade.clearing_date)) for trade in Trade.objects.all()}
    assert dates == {(APRIL, "2027-03-31", "2027-04-05"), (QUARTER, "2027-04-05", "2027-04-05")}
    assert_verifies(run)


@pytest.mark.parametrize("tries_to_bid", [True, False])
def test_a_default_bid_that_wins_without_standing_is_seen_before_confirming_and_reported(world, tries_to_bid):
    run = world.open(real=True)
    for seller in ("S1", "S2"):
        run.bid(seller, 40)
    run.until("submission", 2)
    Member.objects.filter(code="S1").update(in_good_standing=False)
    if tries_to_bid:
        assert run.bid("S1", 40).status_code == 422
    run.bid("S2", 40)
    for phase in ("post_validation", "provisional_results"):
        assert "S1 is not in good standing" in run.until(phase).page("operator", "confirm").text
    assert "S1" not in str(run.view("S2"))
    assert "its default bid won 10 of FPB YR-40 at 57.00" in first_page(run.until("finished"))
    assert_verifies(run)
