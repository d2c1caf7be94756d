from datetime import datetime

import pytest

from auction_platform.market.models import Fees, Trade, TradingAccount
from tests.support.terms import QUARTER, YEAR, lot


def test_final_results_make_trades_exactly_once(world):
    Fees.objects.create(pk=1, trading_rate="0.0075", clearing_rate="0.003333", delivery_rate="0.01")
    TradingAccount.objects.filter(member__code="S1").update(settlement="physical")
    run = world.open(real=True)
    run.bid("S1", 30, {"58.00": 10})
    run.bid("S2", 0, {"59.00": 40})
    run.until("provisional_results")
    assert not Trade.objects.exists()
    run.until("finished").wait(10)
    trades = {trade.member.code: trade.as_json() for trade in Trade.objects.all()}
    assert {member: (one["side"], one["quantity"]) for member, one in trades.items()} == {
        "S1": ("sell", 40),
        "S2": ("sell", 10),
        "CUR": ("buy", 50),
    }
    # 2040 is a leap year: 40 contracts of 8,784 hours.
    expected = {"account": "S1-F", "price": "59.00", "mwh": 351_360, "value": "20730240.00"}
    expected |= {"trading_fee": "2635.20", "clearing_fee": "1171.08", "delivery_fee": "3513.60"}
    assert {key: trades["S1"][key] for key in expected} == expected
    assert trades["S2"]["delivery_fee"] == "0.00"
    assert len(run.journal("trades_made")) == 1


@pytest.mark.parametrize(
    ("start", "trade_date", "clearing_date"),
    [
        ("2027-03-18T16:59:00+01:00", "2027-03-18", "2027-03-18"),
        ("2027-03-25T16:59:30+01:00", "2027-03-25", "2027-03-30"),  # ends after 17:00, before Easter
        ("2027-12-24T14:30:00+01:00", "2027-12-24", "2027-12-27"),
    ],
)
def test_an_end_after_continuous_trading_clears_on_the_next_day(world, start, trade_date, clearing_date):
    run = world.open(real=True, starts_at=datetime.fromisoformat(start))
    run.bid("S1", 40)
    run.until("finished")
    assert {(str(one.trade_date), str(one.clearing_date)) for one in Trade.objects.all()} == {
        (trade_date, clearing_date)
    }


def test_a_practice_auction_makes_no_trades_and_is_not_published(world):
    run = world.open()
    run.bid("S1", 40)
    assert run.until("finished").lot("S1")["quantity"] is None
    assert (Trade.objects.count(), run.page(None, "notice").status_code) == (0, 404)


def test_a_lot_that_was_final_trades_even_if_the_auction_is_then_cancelled(world):
    run = world.open(lot(), lot(QUARTER), real=True)
    run.bid("S1", 40)
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    run.until("submission", 2).post("operator", "cancel", {"reason": "A sample reason"})
    assert {trade.contract for trade in Trade.objects.all()} == {YEAR}
    assert [(one["status"], one["quantity"]) for one in run.view("S4")["lots"]] == [
        ("cleared", 40),
        ("cancelled", None),
    ]
