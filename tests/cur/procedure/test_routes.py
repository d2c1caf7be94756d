"""A script runs a supervised auction from start to end."""

import pytest

from tests.support.procedure import WHY, assert_refused, assert_verifies, bid_id, complain
from tests.support.terms import QUARTER, YEAR, lot


def done(run, who, route, body=None, status=200):
    answer = run.post(who, route, body)
    assert answer.status_code == status, answer.content
    return answer.json()


def confirm(run, phase):
    view = run.until(phase, confirming=False).view("operator")
    done(run, "operator", "confirm", {"round": view["round"], "phase": phase})


def test_a_supervised_clock_auction_with_no_page(world):
    run = world.announced(lot(sellers={"S1": 4}, closing_prices=[]), real=True)
    declaration = {"contract": YEAR, "side": "sell", "quantity": 40}
    assert_refused(run, "S2", "declarations", declaration, "not_applied")
    done(run, "S2", "applications", {}, 201)
    assert done(run, "S2", "declarations", declaration, 201)["lots"][0]["declaration"]["state"] == "pending"
    view = done(run, "operator", "applications/decision", {"member": "S2", "accept": True})
    done(run, "operator", f"declarations/{view['lots'][0]['sellers'][1]['id']}/decision", {"accept": True})
    done(run, "operator", "closing-prices", {"round": 1, "prices": {YEAR: "57.00"}})
    rejected = run.until("submission").bid("S1", 40)
    run.bid("S2", 40)
    complain(run, "S1", rejected)
    done(run, "operator", "corrections", {"contract": YEAR, "member": "S1", "quantity": 40, **WHY})
    done(run, "operator", f"complaints/{bid_id(rejected)}/decision", {"uphold": True, **WHY})
    confirm(run, "post_validation")
    run.until("provisional_results", confirming=False)
    done(run, "operator", "closing-prices", {"round": 2, "prices": {"fpb yr-40": "30.00"}})
    run.until("submission", 2, confirming=False).bid("S1", 0, {"55.00": 40})
    run.bid("S2", 0, {"56.00": 40})
    confirm(run, "post_validation")
    confirm(run, "provisional_results")
    assert run.until("finished", confirming=False).lot("CUR")["price"] == "56.00"
    assert_verifies(run)


def test_the_regulator_alone_validates_a_single_round(world):
    run = world.open(model="single_round", real=True)
    run.bid("S1", 0, {"50.00": 40})
    assert_refused(run, "regulator", "validate", None, "not_awaited")
    confirm(run, "post_validation")
    assert run.until("provisional_results", confirming=False).post("operator", "validate").status_code == 403
    assert done(run, "regulator", "validate")["awaited"] == "confirmation"


def test_closing_prices_are_entered_all_or_none(world):
    run = world.open(lot(), lot(QUARTER), supervised=True)
    prices = {YEAR: "55.00", QUARTER: "57.00"}
    assert_refused(run, "operator", "closing-prices", {"round": 2, "prices": prices}, "closing_price_not_lower")
    assert_refused(run, "operator", "closing-prices", {"round": 1, "prices": {YEAR: "57.00"}}, "round_has_opened")
    assert run.lot("operator")["next_closing_price"] == "54.00"


@pytest.mark.parametrize(
    ("route", "body", "field"),
    [
        ("closing-prices", {"round": 2, "prices": {QUARTER: "50.00"}}, f"prices.{QUARTER}"),
        ("closing-prices", {"round": 2, "prices": {"nonsense": "50.00"}}, "prices.nonsense"),
        ("closing-prices", {"round": 2, "prices": {YEAR: 50}}, f"prices.{YEAR}"),
        ("closing-prices", {"round": 2, "prices": {}}, "prices"),
        ("corrections", {"contract": YEAR, "member": "S9", "quantity": 1, **WHY}, "member"),
        ("corrections", {"contract": QUARTER, "member": "S1", "quantity": 1, **WHY}, "contract"),
        ("corrections", {"contract": YEAR, "member": "S1", "quantity": -1, **WHY}, "quantity"),
        ("confirm", {"round": 1, "phase": "lunch"}, "phase"),
        ("applications/decision", {"member": "S1", "accept": False}, "reason"),
    ],
)
def test_bad_input_names_its_field(world, route, body, field):
    answer = world.open(supervised=True).post("operator", route, body)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, field)
