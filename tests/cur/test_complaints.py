from datetime import timedelta

import pytest

from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import errors


def complain(run, who, answer, **fields):
    bid = answer.json()["receipt"]["id"]
    filed = run.post(who, "complaints", {"bid": bid, **fields})
    assert filed.status_code == 201, filed.content
    return bid


def correct(run, quantity):
    return run.do("operator", "correct-quantity", member="S1", lot=YEAR, quantity=quantity, reason="We mistyped it")


def uphold(run, bid):
    return run.form("operator", "decide-complaint", bid)(decision="uphold", reason="Our mistake")


def test_an_upheld_complaint_enters_the_same_bid_with_its_time(world):
    run = world.open(lot(demand={"CUR": 41}, sellers={"S1": 4, "S2": 40}), supervised=True)
    rejected = run.bid("S1", 0, {"58.00": 40})
    run.bid("S2", 0, {"58.00": 40})
    bid = complain(run.until("post_validation"), "S1", rejected)
    assert "must add up to your opening quantity of 4" in errors(uphold(run, bid))
    assert uphold(correct(run, 40), bid).status_code == 302
    assert "already decided" in errors(uphold(run, bid))
    assert run.lot("S1")["bid_details"]["arrived_at"] == rejected.json()["receipt"]["arrived_at"]
    run.until("finished")
    assert (run.lot("S1")["awarded"], run.lot("S2")["awarded"]) == (21, 20)


def test_an_open_complaint_holds_the_round_and_discloses_one_bid(world):
    run = world.open(supervised=True)
    run.bid("S1", 0, {"58.11": 40})
    bid = complain(run, "S1", run.bid("S1", 0, {"58.22": 41}), text="It is right")
    seen = run.page("regulator", "auction").text
    assert ("58.22" in seen, "58.11" in seen) == (True, False)
    run.until("post_validation").wait(100)
    assert "open complaint" in errors(run.form("operator", "confirm")())
    assert (run.view("operator")["waiting_for"], run.view("S2")["waiting_for"]) == ("complaints", "operator")
    run.do("operator", "decide-complaint", bid, decision="dismiss", reason="It does not add up")
    assert run.lot("S1")["bids"][0]["complaint"] == {"state": "dismissed", "decision": "It does not add up"}
    assert run.until("finished").lot("S1")["price"] == "58.11"


@pytest.mark.parametrize(("asks", "price"), [(False, "59.00"), (True, "58.00")])
def test_it_replaces_a_later_valid_bid_only_if_the_complaint_asks(world, asks, price):
    run = world.open(lot(sellers={"S1": 4}), supervised=True)
    rejected = run.bid("S1", 0, {"58.00": 40})
    correct(run, 40).bid("S1", 0, {"59.00": 40})
    uphold(run, complain(run, "S1", rejected, replaces_later=asks))
    assert run.until("finished").lot("S1")["price"] == price


def test_a_late_bid_cannot_be_entered(world):
    run = world.open(supervised=True).until("post_validation")
    assert "outside the submission phase" in errors(uphold(run, complain(run, "S1", run.bid("S1", 40))))


def test_a_complaint_is_about_an_own_rejected_bid_until_post_validation_ends(world):
    run = world.open(supervised=True)
    accepted, rejected = ({"bid": run.bid("S1", stay).json()["receipt"]["id"]} for stay in (40, 41))
    assert run.post("S1", "complaints", accepted).json()["code"] == "not_rejected"
    assert run.post("S2", "complaints", rejected).status_code == 404
    assert run.until("provisional_results").post("S1", "complaints", rejected).json()["code"] == "too_late"


def test_a_corrected_quantity_voids_a_bid_that_added_up_to_the_old_one(world):
    run = world.open(supervised=True)
    run.bid("S1", 40)
    seen = correct(run, 30).lot("S1")
    assert (seen["opening_quantity"], seen["bid"]) == (30, None)
    run.until("post_validation")
    late = run.form("operator", "correct-quantity")(member="S2", lot=YEAR, quantity=10, reason="Too late")
    assert "needs its open complaint" in errors(late)


@pytest.mark.parametrize("suspended", [False, True])
def test_no_correction_voids_a_bid_that_can_no_longer_be_replaced(world, suspended):
    run = world.open(real=True)
    run.bid("S1", 40)
    run.wait(29)
    world.clock.shift(timedelta(seconds=1.2))  # past the deadline, and still draining
    if suspended:
        run.post("operator", "suspend", {"reason": "Why"})
    refused = run.form("operator", "correct-quantity")(member="S1", lot=YEAR, quantity=45, reason="Mistyped")
    assert (run.row.phase, "can no longer bid" in errors(refused)) == ("submission", True)


def test_a_correction_that_adds_a_seller_is_a_waiver_too(world):
    run = world.open(lot(sellers={"S2": 40}), lot(QUARTER), real=True)
    correct(correct(run, 30), 35)
    waivers = [(one["member"], one["deadline"], one["reason"]) for one in run.journal("deadline_waived")]
    assert waivers == [("S1", "declaration", "We mistyped it")]
