"""Who may complain, about what and until when (§49b-c)."""

from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.auctions import lifecycle
from tests.support.procedure import WHY, assert_refused, assert_verifies, bid_id, complain, correct, decide, first_page
from tests.support.terms import QUARTER, YEAR, lot

THREE_MINUTES = (4, 30, 180, 0, 4, 4)


def pass_with_no_timer(world, seconds):
    for _ in range(seconds // 2):
        world.clock.shift(timedelta(seconds=2))
        world.beat()


def test_a_bid_for_a_contract_that_is_not_in_the_auction_takes_no_complaint(world):
    run = world.open(real=True)
    for contract in (QUARTER, "FPB Q2-40", "FPB Q3-40"):
        assert_refused(
            run, "S1", "complaints", {"bid": bid_id(run.bid("S1", 40, contract=contract))}, "lot_not_running"
        )
    assert run.until("post_validation").view("operator")["awaited"] == "confirmation"


def test_a_member_complains_three_times_about_a_lot(world):
    run = world.open(real=True)
    for _ in range(3):
        rejected = run.bid("S1", 41)
        assert run.lot("S1")["bids"][0]["may_complain"] is True
        assert complain(run, "S1", rejected).status_code == 201
        decide(run, rejected, "dismiss")
    assert_refused(run, "S1", "complaints", {"bid": bid_id(run.bid("S1", 41))}, "too_many_complaints")
    assert run.lot("S1")["bids"][0]["may_complain"] is False


def test_once_the_time_is_up_a_member_cannot_go_on_holding_the_round_lot_by_lot(world):
    run = world.open(lot(), lot(QUARTER), real=True)
    rejected = [run.bid("S1", 41, contract=contract) for contract in (YEAR, QUARTER, YEAR, QUARTER)]
    run.until("post_validation").wait(10)
    for answer in rejected[:3]:
        assert complain(run, "S1", answer).status_code == 201
        decide(run, answer, "dismiss")
    assert_refused(run, "S1", "complaints", {"bid": bid_id(rejected[3])}, "too_many_complaints")
    assert_verifies(run.tick().until("finished"))


def test_a_confirmed_post_validation_ends_on_time_whether_or_not_the_timer_has_fired(world):
    run = world.open(real=True, blind_validation=True)
    rejected = run.bid("S1", 41)
    run.until("post_validation").do("operator", "confirm")
    pass_with_no_timer(world, 30)
    assert_refused(run, "S1", "complaints", {"bid": bid_id(rejected)}, "too_late")
    assert_refused(run, "operator", "extend", {"seconds": 60, **WHY}, "outdated")
    assert_refused(run, "operator", "reopen", WHY, "not_post_validation")
    run.post("operator", "suspend", WHY)
    assert_refused(run, "S1", "complaints", {"bid": bid_id(rejected)}, "too_late")
    run.post("operator", "resume", WHY)
    assert run.tick().row.phase == "provisional_results"
    assert_verifies(run)


def test_other_phases_end_on_time_too(world):
    run = world.announced(real=True).until("initial_information")
    correction = run.form("operator", "correct-closing-prices")
    pass_with_no_timer(world, 6)
    assert correction(price_0="56.00", reason="Misheard").status_code == 409
    run.until("submission").bid("S1", 40)
    run.until("provisional_results").do("operator", "confirm")
    pass_with_no_timer(world, 6)
    assert_refused(run, "operator", "cancel", WHY, "results_are_firm")
    assert run.form("operator", "cancel-lot")(lot=YEAR, **WHY).status_code == 409


@pytest.mark.parametrize("first_to_return", ["timer", "complaint", "suspension"])
def test_an_outage_does_not_use_up_the_time_for_complaints(world, first_to_return):
    run = world.open(real=True, seconds=THREE_MINUTES)
    rejected = run.bid("S1", 41)
    run.until("post_validation").do("operator", "confirm").wait(20)
    world.clock.shift(timedelta(seconds=400))
    lifecycle.advance(run.id)  # a worker that outlived the web processes
    assert run.row.phase == "post_validation"
    world.beat()
    if first_to_return == "timer":
        run.tick()
    elif first_to_return == "suspension":
        run.post("operator", "suspend", WHY)
        run.post("operator", "resume", WHY)
    assert complain(run, "S1", rejected).status_code == 201
    assert run.row.phase_ends_at == timezone.now() + timedelta(seconds=160)
    decide(run, rejected, "dismiss")
    assert run.wait(159).row.phase == "post_validation"
    assert run.wait(1).row.phase == "provisional_results"
    assert_verifies(run)


def test_the_operator_enters_a_complaint_that_came_another_way_and_reads_no_bid_by_it(world):
    run = world.open(lot(sellers={"S1": 4, "S2": 40}), real=True, blind_validation=True)
    rejected = run.bid("S1", 0, {"58.37": 43})
    run.until("post_validation").wait(2)
    came = {"bid": bid_id(rejected), "channel": "telephone", "text": "We declared 43"}
    for moment, code in ((-3600, "before_the_bid"), (60, "not_yet_received")):
        received_at = (timezone.now() + timedelta(seconds=moment)).isoformat()
        assert_refused(run, "operator", "complaints/entered", {**came, "received_at": received_at}, code)
    run.do("operator", "enter-complaint", **came, received_at="2027-03-18T10:30:35")
    seen = run.view("S1")
    assert seen["messages"][0]["headline"].endswith("from your call of 18 Mar 2027, 10:30 CET.")
    assert seen["lots"][0]["bids"][0]["complaint"]["state"] == "open"
    (shown,) = run.view("operator")["complaints"]
    assert (shown["channel"], shown["content"], "43" in str(shown["reasons"])) == ("telephone", None, False)
    refusal = run.post("operator", f"complaints/{bid_id(rejected)}/decision", {"uphold": True, **WHY}).json()
    assert [reason["code"] for reason in refusal["reasons"]] == ["bid_still_invalid"]
    assert decide(correct(run, "S1", 43), rejected, "uphold").status_code == 302
    assert_verifies(run)
    assert run.until("finished").lot("S1")["awarded"] == 43
    assert "A complaint of S1 was entered" in first_page(run)
    assert_verifies(run)
