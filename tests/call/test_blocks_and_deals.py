from datetime import date, timedelta
from uuid import uuid4

import pytest
from django.urls import reverse

from auction_platform.call.models import BilateralDeal, BlockRequest, CallAuction
from auction_platform.market.models import Member
from tests.call.support import (
    CONTRACT,
    approve,
    decide_deal,
    enter_prices,
    led_to,
    monday,
    record_deal,
    request_block,
    submit,
)
from tests.support.world import codes, errors


def failed(request):
    return [check["code"] for check in request["checks"] if not check["passed"]]


def test_a_strip_goes_from_request_to_trades_in_each_contract(world):
    strip = ["FPB Q1-28", "FPB Q2-28"]
    request = request_block(world, contracts=strip, quantity=50)
    run = led_to(world, approve(world, request, operator_value="50", reference_price="50.20"))
    announcement = run.view("R2")
    assert announcement["block"] == {"side": "buy", "quantity": 50, "price": "50.50", "instrumental_product": "BLOCK-1"}
    assert announcement["announced_end"] == "2027-03-15T08:15:00.000000+00:00"
    assert "S1" not in str(announcement)
    own = run.until("call").view("S1")["orders"][0]["id"]
    assert codes(run.withdraw("S1", own)) == codes(run.change("S1", own, 1, "50.50")) == ["order_is_fixed"]
    run.order("R2", "buy", 50, "50.50")
    run.order("S2", "sell", 40, "50.10")
    assert run.validated().trades() == [
        (contract, member, side, 40, "50.50") for contract in strip for member, side in (("S1", "buy"), ("S2", "sell"))
    ]
    assert run.journal("instrumental_trades_cancelled")[0]["product"] == "BLOCK-1"


def test_the_price_is_checked_against_the_market_at_the_time_of_the_request(world):
    enter_prices(world, best_bid="50.50", reference_price="50.00")
    world.clock.shift(60)
    enter_prices(world, best_bid="50.00")
    assert failed(request_block(world)) == []
    emailed = {"member": "S2", "contracts": CONTRACT, "side": "buy", "quantity": 30, "price": "50,50"}
    times = {"received_at": "2027-03-15T09:00:30", "wanted_start": "2027-03-15T09:10"}
    token = uuid4()
    for _ in range(2):
        assert submit(world, "operator", "new-block-request", **emailed, **times, token=token).status_code == 302
    [request] = world.api("S2", "GET", "block-requests/").json()
    assert failed(request) == ["price"]
    page = world.browser("S2").get(reverse("block-request", args=[request["id"]])).text
    assert "above 50.50, the best bid" in page
    assert "§17a" in page


def test_quantity_and_price_can_be_waived_on_record_and_times_cannot(world):
    enter_prices(world, reference_price="50.00")
    request = request_block(world, quantity=24, price="49.50")
    assert failed(request) == ["least_quantity", "price"]
    assert "at least 25 contracts" in errors(approve(world, request))
    assert "could start at 15 Mar 2027, 09:05 CET" in errors(approve(world, request, "09:04", waiver="Thin market"))
    assert "at least 5 minutes" in errors(approve(world, request, call_seconds=299, waiver="Thin market"))
    assert "must be from 1 to 20" in errors(approve(world, request, max_quantity=20, waiver="Thin market"))
    assert not CallAuction.objects.exists()
    run = led_to(world, approve(world, request, waiver="Thin market"))
    assert [(one["rule"][17:], one["reason"]) for one in run.journal("check_waived")] == [
        ("§16", "Thin market"),
        ("§17c i", "Thin market"),
    ]
    assert "already been decided" in errors(approve(world, request, waiver="Thin market"))


@pytest.mark.parametrize(
    ("now", "wanted", "advice"), [("16:30", "16:40", "15 Mar 2027, 17:00"), ("18:12", "18:17", "16 Mar 2027, 09:00")]
)
def test_a_request_that_does_not_fit_says_when_it_could_run(world, now, wanted, advice):
    world.clock.move_to(monday(now))
    assert request_block(world, start=wanted)["advice"] == f"It could start at {advice} CET."


def test_a_request_is_known_only_to_its_member_and_decided_only_by_the_operator(world):
    request = request_block(world)
    statuses = [world.api(who, "GET", f"block-requests/{request['id']}/").status_code for who in ("S2", "regulator")]
    assert statuses == [404, 200]
    refusal = {"refuse": "", "refusal-token": uuid4(), "refusal-reason": "No liquidity"}
    answers = [
        submit(world, who, "block-request", request["id"], **refusal) for who in ("S2", "S1", "regulator", "operator")
    ]
    assert [answer.status_code for answer in answers] == [404, 403, 403, 302]
    assert (BlockRequest.objects.get().state, BlockRequest.objects.get().reason) == ("refused", "No liquidity")


@pytest.mark.parametrize(("received", "clears"), [("08:00", 15), ("16:59:59", 15), ("17:00", 16)])
def test_a_deal_clears_by_the_phase_in_which_it_was_received(world, received, clears):
    world.clock.move_to(monday("18:45"))
    assert record_deal(world, received_at=f"2027-03-15T{received}").status_code == 302
    assert decide_deal(world, "accept").status_code == 302
    assert BilateralDeal.objects.get().clearing_date == date(2027, 3, clears)
    assert [CONTRACT in world.browser(who).get(reverse("blocks-and-deals")).text for who in ("S1", "S2")] == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"received_at": "2027-03-15T07:59"}, "no session"),
        ({"received_at": "2027-03-15T14:00"}, "not come yet"),
        ({"contract": "FPB D Tu16Mar-27"}, "ends at 15 Mar 2027, 12:40"),
        ({"seller": "R1-F"}, "two different members"),
    ],
)
def test_a_deal_outside_its_window_is_not_recorded(world, changes, cause):
    world.clock.move_to(monday("13:00"))
    assert cause in errors(record_deal(world, **changes))


def test_yesterdays_deal_can_only_be_rejected(world):
    record_deal(world)
    world.clock.shift(timedelta(days=1))
    assert "only be rejected" in errors(decide_deal(world, "accept"))
    assert "required" in errors(decide_deal(world, "reject"))
    assert decide_deal(world, "reject", reason="Too late").status_code == 302


def test_a_volume_auction_has_one_price_time_priority_and_exactly_a_minute(world):
    record_deal(world)
    run = led_to(world, decide_deal(world, "auction")).until("call")
    assert codes(run.withdraw("S1", run.view("S1")["orders"][0]["id"])) == ["order_is_fixed"]
    assert codes(run.send("R2", "buy", 5, "50.26")) == ["not_the_price"]
    assert run.post("operator", "extend", {"reason": "r", "seconds": 300}).json()["code"] == "fixed_length"
    run.order("S2", "sell", 4, "50.25")
    late = run.order("S3", "sell", 4, "50.25")
    run.wait_till(monday("09:00:59.990")).order("R2", "buy", 5, "50.25")
    assert run.wait_till(monday("09:01")).row.call_ended_at == monday("09:01")
    assert run.journal("rest_cancelled")[0]["orders"] == {late: 3}
    assert [trade[1:4] for trade in run.validated().trades()] == [
        ("R1", "buy", 10),
        ("R2", "buy", 5),
        ("S1", "sell", 10),
        ("S2", "sell", 4),
        ("S3", "sell", 1),
    ]


def test_a_request_sent_again_with_its_key_is_one_request(world):
    def send(who, **changes):
        asked = {"contracts": [CONTRACT], "side": "buy", "quantity": 30, "price": "50.50", **changes}
        body = {**asked, "wanted_start": monday("09:10").isoformat()}
        return world.api(who, "POST", "block-requests/", body, {"Idempotency-Key": "one"})

    assert send("S1").json()["id"] == send("S1").json()["id"] != send("S2").json()["id"]
    assert (send("S1", quantity=31).status_code, BlockRequest.objects.count()) == (409, 2)


def test_a_block_waits_while_its_requester_is_not_in_good_standing(world):
    enter_prices(world, reference_price="50.00")
    run = led_to(world, approve(world, request_block(world)))
    Member.objects.filter(code="S1").update(in_good_standing=False)
    world.clock.move_to(monday("09:10"))
    assert (run.tick().row.status, run.row.waiting_for) == ("announced", "readiness")
    Member.objects.filter(code="S1").update(in_good_standing=True)
    assert run.tick().row.phase == "call"


@pytest.mark.parametrize(
    ("later", "status"), [(timedelta(hours=7), 200), (timedelta(hours=8), 409), (timedelta(days=1), 409)]
)
def test_a_call_resumes_only_in_the_part_of_the_session_that_was_announced(world, later, status):
    enter_prices(world, reference_price="50.00")
    run = led_to(world, approve(world, request_block(world))).until("call")
    run.post("operator", "suspend", {"reason": "Why"})
    world.clock.shift(later)
    assert run.post("operator", "resume", {"reason": "Why"}).status_code == status
