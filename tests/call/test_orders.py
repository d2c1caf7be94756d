from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.call.actions import timetable
from auction_platform.market.models import Member, Trade, TradingAccount
from auction_platform.rules.call.clearing import Clearing
from tests.call.support import CONTRACT, announced, enter_prices, open_call
from tests.support.world import codes


def queue(run):
    return [order["member"] for order in run.view("operator")["orders"]]


def test_a_call_runs_to_trades_only_once_the_operator_validates(world):
    run = open_call(world)
    run.order("R1", "buy", 10, "50.40")
    run.order("R1", "buy", 5, "50.30")
    run.order("S1", "sell", 15, "49.90")
    run.order("S2", "sell", 7, "50.50")
    view = run.view("S3")
    assert view["indicative"] == {"price": "50.00", "quantity": 15}
    assert view["depth"][:2] == [
        {"price": "50.50", "buy": 0, "sell": 7, "demand": 0, "supply": 22},
        {"price": "50.40", "buy": 10, "sell": 0, "demand": 10, "supply": 15},
    ]
    assert run.post("operator", "validate").json()["code"] == "no_result_yet"
    run.until("validation").wait(30)
    assert (run.view("R1")["result"]["firm"], Trade.objects.count()) == (False, 0)
    assert [run.post(who, "validate").status_code for who in ("R1", "regulator")] == [403, 403]
    run.do("operator", "call-validate")
    assert run.trades() == [(CONTRACT, "R1", "buy", 15, "50.00"), (CONTRACT, "S1", "sell", 15, "50.00")]
    assert [order["filled"] for order in run.view("R1")["orders"]] == [10, 5]
    assert run.post("operator", "validate").status_code == 409


def test_a_rejection_has_every_reason_and_a_receipt(world):
    run = open_call(world, min_price="40.00", max_price="60.00", max_quantity=100)
    run.order("S1", "sell", 5, "55.00")
    answer = run.send("S1", "buy", 101, "60.001")
    assert answer.status_code == 422
    assert codes(answer) == ["off_tick", "price_outside_limits", "quantity_outside_limits", "crosses_own_order"]
    receipt = answer.json()["receipt"]
    address = f"auctions/{run.id}/orders/{receipt['id']}/receipt.json"
    assert world.api("S1", "GET", address).json() == receipt
    assert world.api("S2", "GET", address).status_code == 404
    assert queue(run) == ["S1"]


@pytest.mark.parametrize(
    ("quantity", "price", "expected"),
    [(9, "50.00", ["R1", "R2"]), (11, "50.00", ["R2", "R1"]), (9, "50.01", ["R2", "R1"])],
)
def test_only_a_smaller_quantity_keeps_its_time(world, quantity, price, expected):
    run = open_call(world)
    first = run.order("R1", "buy", 10, "50.00")
    run.order("R2", "buy", 10, "50.00")
    assert run.change("R1", first, quantity, price).status_code == 201
    assert queue(run) == expected


def test_time_priority_and_the_last_change_go_by_stamp_and_not_by_commit(world):
    run = open_call(world).wait(3)
    second = run.order("R2", "buy", 10, "50.00")
    run.order("R1", "buy", 10, "50.00", arrived_at=timezone.now() - timedelta(seconds=1))
    assert queue(run) == ["R1", "R2"]
    run.wait(2).change("R2", second, 3, "50.00")
    assert run.change("R2", second, 7, "50.00", arrived_at=timezone.now() - timedelta(seconds=1)).status_code == 201
    assert run.view("R2")["orders"][0]["quantity"] == 3


def test_a_member_changes_and_withdraws_only_its_own_orders(world):
    run = open_call(world)
    order = run.order("S1", "sell", 5, "-1.00")
    lower = run.order("S1", "buy", 5, "-1.01")
    assert codes(run.change("S1", lower, 5, "-1.00")) == ["crosses_own_order"]
    assert codes(run.withdraw("S2", order)) == codes(run.change("S2", order, 1, "1.00")) == ["no_such_order"]
    assert run.withdraw("S1", order).status_code == 201
    assert codes(run.withdraw("S1", order)) == ["no_such_order"]
    assert [one["id"] for one in run.view("S1")["orders"]] == [lower]


def test_a_key_gets_its_first_answer_and_cannot_be_used_for_another_order(world):
    run = open_call(world)
    one, again, other = (run.order("S1", "sell", 5, "50.00", key=key) for key in ("a", "a", "b"))
    assert one == again
    assert run.withdraw("S1", one, key="c").json() == run.withdraw("S1", one, key="c").json()
    assert run.withdraw("S1", other, key="c").status_code == 409
    assert queue(run) == ["S1"]


def test_past_the_limit_a_member_can_still_withdraw(world, monkeypatch):
    monkeypatch.setattr("auction_platform.live.receiving.intake.MAX_BIDS_PER_ROUND", 1)
    run = open_call(world)
    order = run.order("S1", "sell", 5, "50.00")
    answers = [run.send("S1", "sell", 5, "50.00"), run.withdraw("S1", order), run.withdraw("S1", order)]
    assert [answer.status_code for answer in answers] == [429, 201, 429]


def test_who_may_send_an_order(world):
    run = open_call(world)
    world.add_user("watcher", member=Member.objects.get(code="S1"), view_only=True)
    world.add_member("NEW")
    Member.objects.filter(code="S2").update(in_good_standing=False)
    world.add_user("BARE", member=Member.objects.create(code="BARE", name="Sample without an account"))
    sent = {who: run.send(who, "buy", 1, "1.00") for who in (None, "operator", "watcher", "NEW", "S2", "BARE")}
    assert [answer.status_code for answer in sent.values()] == [401, 403, 403, 201, 422, 422]
    assert (codes(sent["S2"]), codes(sent["BARE"])) == (["not_in_good_standing"], ["no_account"])


def test_trades_go_to_the_account_that_the_member_chose(world):
    TradingAccount.objects.create(member=Member.objects.get(code="R1"), code="R1-P", settlement="physical")
    run = open_call(world).do("R1", "call-account", account="R1-P")
    run.order("R1", "buy", 1, "50.00")
    run.order("S1", "sell", 1, "50.00")
    assert run.until("validation").form("R1", "call-account")(account="R1-F").status_code == 409
    assert [trade["account"] for trade in run.validated().view("regulator")["trades"]] == ["R1-P", "S1-F"]


def test_a_symmetric_call_waits_for_a_reference_price_and_keeps_the_last_trade_before_it(world):
    run = announced(world, reference_price=None).wait(8)
    assert [point["code"] for point in run.view("operator")["readiness"]] == ["no_reference_price"]
    assert codes(run.send("R1", "buy", 5, "52.00")) == ["outside_call"]
    enter_prices(world, reference_price="48.00", last_trade="51.00")
    run.until("call").wait(1)
    enter_prices(world, last_trade="51.50")
    run.order("R1", "buy", 5, "52.00")
    run.order("S1", "sell", 5, "47.00")
    result = run.until("validation").view("S1")["result"]
    assert (result["price"], result["step"]) == ("51.00", "last_trade")


def test_an_unsound_result_suspends_the_auction_and_is_shown_to_nobody(world, monkeypatch):
    monkeypatch.setattr(timetable, "clear", lambda book, pricing: Clearing())
    run = open_call(world)
    run.order("R1", "buy", 5, "50.00")
    run.order("S1", "sell", 5, "50.00")
    assert run.until("suspended").view("R1")["result"] is None
    monkeypatch.undo()
    run.post("operator", "resume", {"reason": "Mended"})
    assert run.validated().view("R1")["result"]["quantity"] == 5


def test_a_result_that_the_operator_does_not_validate_makes_no_trade(world):
    run = open_call(world)
    run.order("R1", "buy", 5, "50.00")
    run.order("S1", "sell", 5, "50.00")
    run.until("validation").post("operator", "cancel", {"reason": "A wrong reference price"})
    view = run.view("R1")
    assert (view["status"], view["result"], view["orders"][0]["filled"], run.trades()) == ("cancelled", None, None, [])
