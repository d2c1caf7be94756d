"""Nobody who has seen the bids can choose the outcome by a correction or a complaint (§49c, §50)."""

from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from tests.support.procedure import WHY, assert_refused, assert_verifies, bid_id, complain, correct, decide, first_page
from tests.support.terms import lot
from tests.support.world import errors


def seconds_left(run, who):
    return (datetime.fromisoformat(run.view(who)["phase_ends_at"]) - timezone.now()).total_seconds()


def three_rejected_bids(world, **terms):
    run = world.open(lot(sellers={"S1": 1, "S2": 50}), model="single_round", real=True, **terms)
    sent = {price: run.bid("S1", 0, {price: 50}) for price in ("49.99", "51.99", "53.99")}
    run.bid("S2", 0, {"52.00": 50})
    run.until("post_validation")
    complain(run, "S1", sent["51.99"])
    return correct(run, "S1", 50), sent


def test_once_bids_are_unsealed_only_the_last_bid_in_time_can_be_upheld(world):
    run, sent = three_rejected_bids(world)
    assert decide(run, sent["51.99"], "uphold").status_code == 409
    assert_refused(
        run, "operator", f"complaints/{bid_id(sent['51.99'])}/decision", {"uphold": True, **WHY}, "not_the_last_bid"
    )
    decide(run, sent["51.99"], "dismiss")
    run.bid("S1", 0, {"40.00": 50})  # late, so it is not the last in time
    complain(run, "S1", sent["53.99"])
    assert decide(run, sent["53.99"], "uphold").status_code == 302
    assert (run.until("finished").lot("S2")["price"], run.lot("S2")["awarded"]) == ("52.00", 50)
    assert "corrected from 1 to 50, after the bids were unsealed" in first_page(run)
    assert_verifies(run)


def test_while_bids_are_sealed_any_bid_in_time_can_be_upheld(world):
    run, sent = three_rejected_bids(world, blind_validation=True)
    assert decide(run, sent["51.99"], "uphold").status_code == 302
    assert run.until("finished").lot("S1")["price"] == "51.99"
    assert "corrected from 1 to 50, while the bids were sealed" in first_page(run)
    assert_verifies(run)


@pytest.mark.parametrize("has_bid", [True, False])
def test_a_correction_leaves_everyone_sixty_seconds(world, has_bid):
    run = world.open(real=True)
    if has_bid:
        run.bid("S1", 40)
    run.wait(seconds_left(run, "S1") - 0.05)
    assert 60 <= seconds_left(correct(run, "S1", 30), "S2") <= 62
    assert "mistyped" not in str(run.view("S2"))
    assert run.wait(59).bid("S1", 30).status_code == 201
    assert run.until("finished").lot("S1")["awarded"] == 30
    assert_verifies(run)


def test_a_correction_with_time_enough_extends_nothing(world):
    run = world.open(real=True, seconds=(4, 600, 4, 0, 4, 4))
    assert seconds_left(correct(run, "S1", 30), "S2") == 600


def test_a_correction_during_a_suspension_leaves_sixty_seconds_of_a_shorter_phase(world):
    run = world.open(real=True).wait(29)
    run.post("operator", "suspend", WHY)
    correct(run, "S1", 30).post("operator", "resume", WHY)
    assert seconds_left(run, "S1") == 60
    assert_verifies(run)


def test_a_replaced_bid_never_returns(world):
    run = world.open(real=True)
    run.bid("S1", 0, {"57.50": 40})
    correct(run, "S1", 30).bid("S1", 0, {"59.50": 30})
    assert correct(run, "S1", 40).lot("S1")["bid"] is None
    assert run.until("finished").lot("S1")["awarded"] == 0
    assert len(run.journal("bid_stays_replaced")) == 1
    assert_verifies(run)


def test_a_bid_that_nothing_replaced_counts_again_when_its_quantity_is_restored(world):
    run = world.open(real=True)
    run.bid("S1", 0, {"57.50": 40})
    assert correct(correct(run, "S1", 30), "S1", 40).until("finished").lot("S1")["price"] == "57.50"
    assert_verifies(run)


def test_a_correction_after_submission_cannot_leave_a_seller_with_nothing(world):
    run = world.open(real=True)
    run.bid("S1", 0, {"57.50": 40})
    rejected = run.bid("S1", 41)
    complain(run.until("post_validation"), "S1", rejected)
    decide(correct(run, "S1", 30), rejected, "dismiss")
    assert "has voided the bid of S1" in errors(run.wait(10).form("operator", "confirm")())
    assert (run.view("operator")["waiting_for"], run.view("S2")["waiting_for"]) == ("voided_bid", "operator")
    assert correct(run, "S1", 40).tick().until("finished").lot("S1")["awarded"] == 40
    assert_verifies(run)


def test_no_correction_once_a_confirmed_post_validation_has_ended_though_no_timer_has_fired(world):
    run = world.open(real=True).until("post_validation").do("operator", "confirm")
    for _ in range(3):
        world.clock.shift(timedelta(seconds=2))
        world.beat()
    body = {"contract": "FPB YR-40", "member": "S1", "quantity": 30, **WHY}
    assert_refused(run, "operator", "corrections", body, "too_late")
