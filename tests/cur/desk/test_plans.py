import json
from datetime import datetime, timedelta
from zipfile import ZipFile

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from auction_platform.auctions import lifecycle
from auction_platform.cur.actions.interruptions import cancel_lot
from tests.support.site import run_command
from tests.support.terms import QUARTER, YEAR, lot

CURVE = {"58.00": 10, "55.00": 10, "41.37": 20}


def listed(curve):
    return [{"price": price, "quantity": quantity} for price, quantity in curve.items()]


def save(run, who, curve=CURVE, automatic=True, contract=YEAR):
    run.world.clock.shift(timedelta(milliseconds=1))
    return run.post(who, "plans", {"contract": contract, "steps": listed(curve), "automatic": automatic})


def plans(run, who):
    return run.world.api(who, "GET", f"auctions/{run.id}/plans/")


def plan(run, who):
    return plans(run, who).json()["plans"][0]


def test_a_plan_is_its_members_alone_and_moves_nothing_else(world):
    run = world.announced(allows_plans=True)
    world.add_user("colleague", member=world.users["S1"].member, view_only=True)

    def everything_else():
        views = [{**run.view(who), "server_time": None} for who in ("operator", "regulator", "S1", "S2")]
        return run.row.revision, run.journal(), views

    before = everything_else()
    assert save(run, "S1").status_code == 200
    assert everything_else() == before
    assert plan(run, "colleague")["steps"] == listed(CURVE)
    assert plans(run, "S2").json() == {"plans": []}
    assert [plans(run, who).status_code for who in ("operator", "regulator", "S4", None)] == [403, 403, 404, 401]
    assert [save(run, who).status_code for who in ("operator", "regulator", "colleague")] == [403, 403, 403]
    run.until("finished")
    assert "41.37" not in json.dumps([run.journal(), run.view("operator"), run.view("regulator")])


def test_what_cannot_be_saved_is_refused_with_its_cause(world):
    run = world.announced()
    assert save(run, "S1").json()["code"] == "plans_not_allowed"
    assert save(run, "CUR", automatic=False).json()["code"] == "not_a_seller"
    assert save(run, "S1", automatic=False, contract=QUARTER).json()["code"] == "not_a_seller"
    assert save(run, "S1", {"58.005": 1}).json()["errors"][0]["field"] == "steps[0].price"
    assert save(run, "S1", {f"{price}.00": 1 for price in range(101)}).status_code == 400
    assert save(run.until("finished"), "S1", automatic=False).json()["code"] == "wrong_status"


def test_a_plan_proposes_nothing_until_the_closing_price_is_shown(world):
    run = world.announced()
    assert save(run, "S1", automatic=False).json()["plans"][0]["proposal"] is None
    assert run.post("S1", "proposals", {"contract": YEAR, "steps": listed(CURVE)}).json()["code"] == "no_round"
    run.until("submission")
    assert plan(run, "S1")["proposal"]["bid"] == {"closing_quantity": 30, "exits": listed({"58.00": 10})}
    assert run.lot("S1")["bid"] is None


def test_a_proposal_tells_all_that_it_changes_and_bids_nothing(world):
    run = world.open()
    steps = [*listed({"65.00": 15, "50.00": 20}), *listed({"50.00": 10})]
    assert run.post("S1", "proposals", {"contract": YEAR, "steps": steps}).json() == {
        "round": 1,
        "bid": {"closing_quantity": 30, "exits": listed({"60.00": 10})},
        "moves": [{"quantity": 10, "planned": "65.00", "offered": "60.00"}],
        "below_plan": 10,
        "not_held": 5,
        "repeated_prices": ["50.00"],
    }
    assert run.journal("bid") == []


def test_automatic_plans_carry_a_seller_through_an_auction(world):
    run = world.announced(allows_plans=True)
    save(run, "S1")
    save(run, "S2", {"56.00": 15, "40.00": 25})
    assert plan(run, "S1")["will_bid"]
    details = run.until("submission").lot("S1")["bid_details"]
    assert datetime.fromisoformat(details["arrived_at"]) == run.row.phase_started_at
    assert plan(run, "S1")["placed_bid"] == details["id"]
    run.until("finished")
    # Round 2 closes at 54.00 with 45 of the 50 wanted. At 55.00 S1's exit supplies the other 5.
    assert [(run.lot(who)["price"], run.lot(who)["awarded"]) for who in ("S1", "S2")] == [("55.00", 25)] * 2


def test_the_dossier_of_an_auction_bid_by_plans_verifies_and_holds_no_plan(world, tmp_path):
    run = world.announced(lot(demand={"CUR": 51}), allows_plans=True)
    for who in ("S2", "S1"):
        save(run, who, {"58.00": 30, "41.37": 10})
    dossier = tmp_path / "report.zip"
    dossier.write_bytes(world.api("regulator", "GET", f"auctions/{run.until('finished').id}/report.zip").content)
    checked = run_command("verify", dossier)
    assert checked.returncode == 0, checked.stdout + checked.stderr
    with ZipFile(dossier) as files:
        texts = b"".join(files.read(name) for name in files.namelist() if name.endswith((".json", ".jsonl", ".csv")))
    assert (b'"58.00"' in texts, b'"41.37"' in texts) == (True, False)


def test_an_automatic_bid_can_be_replaced_and_resuming_does_not_send_it_again(world):
    run = world.announced(allows_plans=True)
    save(run, "S1")
    assert run.until("submission").bid("S1", 40).status_code == 201
    for action in ("suspend", "resume"):
        assert run.post("operator", action, {"reason": "A test"}).status_code == 200
    assert run.wait(2).lot("S1")["bid"] == {"closing_quantity": 40, "exits": []}


@pytest.mark.parametrize(("first", "second"), [("S1", "S2"), ("S2", "S1")])
def test_automatic_bids_rank_by_when_their_plans_were_last_changed(world, first, second):
    run = world.announced(lot(demand={"CUR": 51}), allows_plans=True)
    save(run, second, {"59.00": 40})
    for who in (first, second, first):  # the last changes nothing
        save(run, who, {"58.00": 40})
    run.until("finished")
    assert (run.lot(first)["awarded"], run.lot(second)["awarded"]) == (26, 25)  # §77: the earlier gets the odd one


@pytest.mark.parametrize("model", ["clock", "single_round"])
@pytest.mark.parametrize(("curve", "short"), [({"61.00": 40}, 40), ({"61.00": 5, "50.00": 35}, 5), ({"50.00": 30}, 10)])
def test_in_round_one_a_plan_stays_silent_rather_than_sell_below_its_price(world, model, curve, short):
    run = world.announced(model=model, allows_plans=True)
    saved = save(run, "S1", curve).json()["plans"][0]
    assert (saved["will_bid"], saved["held_back_by"]) == (False, short)
    run.until("submission").bid("S2", 0, {"60.00": 40})
    assert run.until("finished").lot("S1")["awarded"] == 0


def test_later_a_plan_lets_go_at_the_opening_price_what_the_seller_kept_against_it(world):
    run = world.open(allows_plans=True)
    save(run, "S1")
    assert run.lot("S1")["bid"] is None  # saved after the opening
    for who in ("S1", "S2"):
        run.bid(who, 40)
    bid = run.until("submission", 2).lot("S1")["bid"]
    assert bid == {"closing_quantity": 20, "exits": listed({"57.00": 10, "55.00": 10})}


def test_an_erased_plan_and_a_cancelled_lot_get_no_bid(world):
    run = world.announced(lot(), lot(QUARTER), allows_plans=True).until("initial_information")
    save(run, "S1")
    assert save(run, "S1", {}).json() == {"plans": []}
    save(run, "S2", contract=QUARTER)
    cancel_lot(run.row, world.users["operator"], run.row.lots.get(contract=QUARTER), "A test")
    assert run.until("submission").journal("bid") == []


def test_opening_submission_takes_no_more_queries_for_more_sellers(world):
    def queries(sellers):
        run = world.announced(lot(sellers=dict.fromkeys(sellers, 40)), allows_plans=True).until("initial_information")
        for who in sellers:
            save(run, who)
        world.clock.move_to(run.row.due_at)
        with CaptureQueriesContext(connection) as made:
            lifecycle.advance(run.id)
        assert len(run.journal("bid")) == len(sellers)
        return len(made)

    many = [world.add_member(f"M{number}").code for number in range(20)]
    few = queries(["S1", "S2"])
    assert queries(many) <= few


def test_a_plan_that_has_changed_since_it_was_seen_is_not_overwritten(world):
    run = world.announced(allows_plans=True)
    world.add_user("colleague", member=world.users["S1"].member)

    def replace(who, seen, curve):
        world.clock.shift(timedelta(microseconds=1001))
        return run.post(who, "plans", {"contract": YEAR, "steps": listed(curve), "replaces": seen})

    first = replace("colleague", None, {"55.00": 40}).json()["plans"][0]["saved_at"]
    for curve in (CURVE, {}):
        refusal = replace("S1", None, curve)
        assert (refusal.status_code, refusal.json()["code"]) == (409, "plan_changed")
        assert "colleague has saved another plan" in refusal.json()["detail"]
    assert plan(run, "S1")["steps"] == listed({"55.00": 40})
    second = replace("S1", first, CURVE).json()["plans"][0]["saved_at"]
    assert replace("S1", first, CURVE).json()["plans"][0]["saved_at"] == second  # a retry
    assert replace("colleague", first, {"54.00": 40}).status_code == 409
    assert [replace("colleague", second, {}).json() for _ in range(2)] == [{"plans": []}] * 2
    assert "has been erased" in replace("S1", second, CURVE).json()["detail"]
