from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from auction_platform.auctions import lifecycle
from auction_platform.rules.cur import rounds
from auction_platform.rules.cur.clearing import Award, Clearing
from tests.support.terms import PHASES, QUARTER, YEAR, lot
from tests.support.world import codes


def test_a_clock_auction_runs_to_a_pro_rata(world):
    sellers = {"S1": 70, "S2": 60, "S3": 40}
    run = world.open(lot(demand={"CUR": 100}, sellers=sellers))
    run.bid("S1", 70)
    run.bid("S2", 50, {"58.50": 10})
    run.bid("S3", 30, {"60.00": 10})
    seen = run.until("provisional_results").lot("S2")
    assert (seen["excess_band"]["label"], seen["demand"], seen["price"], seen["awarded"]) == (
        "25-50 %",
        100,
        None,
        None,
    )

    seen = run.until("submission", 2).lot("S2")
    assert (seen["opening_price"], seen["closing_price"], seen["opening_quantity"]) == ("57.00", "54.00", 50)
    assert (seen["bid"], seen["excess_band"]) == (None, None)
    assert seen["default_bid"] == {"closing_quantity": 0, "exits": [{"price": "57.00", "quantity": 50}]}
    run.bid("S1", 45, {"56.00": 25})
    run.bid("S2", 25, {"56.00": 15, "55.00": 10})
    run.bid("S3", 10, {"57.00": 20})
    run.until("finished")
    # 90 are offered below 56.00. The other 10, over claims of 25 and 15, are 6 and 3, and the smaller gets the last.
    assert {who: run.lot(who)["awarded"] for who in (*sellers, "CUR")} == {"S1": 51, "S2": 39, "S3": 10, "CUR": 100}
    assert run.lot("S2")["price"] == "56.00"
    assert run.lot("S2")["award"] == {"in_full": 35, "claim": 15, "shared": 4}


def test_every_round_has_its_six_phases_once_and_in_order(world):
    run = world.open()
    run.bid("S1", 40)
    run.bid("S2", 40)
    run.until("finished")
    started = [(entry["round"], entry["phase"]) for entry in run.journal("phase_started")]
    assert started == [(number, phase) for number in (1, 2) for phase in PHASES]


def test_lots_have_their_own_prices_and_last_round(world):
    run = world.open(lot(), lot(QUARTER, closing_prices=["58.00", "55.00"]))
    run.bid("S1", 30, {"58.00": 10})
    run.bid("S2", 0, {"59.00": 40})
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    year, quarter = run.until("submission", 2).view("S2")["lots"]
    assert (year["status"], year["final"], year["price"], year["awarded"]) == ("cleared", True, "59.00", 10)
    assert (quarter["status"], quarter["opening_price"], quarter["closing_price"]) == ("open", "58.00", "55.00")
    assert codes(run.bid("S1", 30, contract=YEAR)) == ["lot_not_running"]
    run.bid("S1", 40, contract=QUARTER)
    assert [(one["price"], one["awarded"]) for one in run.until("finished").view("S2")["lots"]] == [
        ("59.00", 10),
        ("58.00", 10),
    ]


def test_silence_is_no_offer_in_round_1_and_an_exit_later(world):
    run = world.open(lot(sellers={"S1": 30, "S2": 40, "S3": 50}))
    assert run.lot("S3")["default_bid"] is None
    run.bid("S1", 30)
    run.bid("S2", 40)
    run.until("submission", 2)
    assert run.lot("S3")["opening_quantity"] == 0
    assert codes(run.bid("S3", 50)) == ["out_of_lot"]
    run.bid("S1", 30)
    run.until("finished")
    assert [(run.lot(who)["price"], run.lot(who)["awarded"]) for who in ("S2", "S3")] == [("57.00", 20), ("57.00", 0)]


def test_default_bids_rank_last_and_in_their_earlier_order(world):
    run = world.open(lot(demand={"CUR": 11}, sellers={"S1": 10, "S2": 10, "S3": 10}))
    for seller in ("S2", "S1", "S3"):
        run.bid(seller, 10)
    run.until("submission", 2).bid("S3", 0, {"57.00": 10})
    run.until("finished")
    assert [run.lot(who)["awarded"] for who in ("S1", "S2", "S3")] == [3, 4, 4]


def test_nobody_bids_and_nothing_trades(world):
    seen = world.open().until("finished").lot("S1")
    assert (seen["status"], seen["price"], seen["awarded"]) == ("no_trade", None, 0)


def test_results_are_hidden_while_they_are_processed(world):
    run = world.open(seconds=(1, 10, 1, 5, 1, 1))
    run.bid("S1", 0, {"58.00": 40})
    seen = run.until("processing").lot("S1")
    assert (seen["status"], seen["price"], seen["awarded"], seen["history"]) == ("open", None, None, [])
    seen = run.until("provisional_results").lot("S1")
    assert (seen["price"], seen["awarded"], seen["final"], seen["excess_band"]["label"]) == (
        "58.00",
        40,
        False,
        "no excess",
    )


def test_provisional_results_give_the_next_rounds_timetable(world):
    run = world.open()
    run.bid("S1", 40)
    run.bid("S2", 40)
    expected = run.until("provisional_results").view("S1")["next_round"]
    assert run.until("submission", 2).view("S1")["phase_ends_at"] == expected["post_validation"]


def test_a_timer_that_is_early_or_doubled_changes_nothing(world):
    run = world.open()
    before = run.journal()
    lifecycle.advance(run.id)
    assert run.journal() == before
    before = run.until("post_validation").journal()
    run.tick().tick()
    assert run.journal() == before


def test_a_phase_that_starts_late_gets_its_whole_length(world):
    run = world.announced().until("initial_information")
    world.clock.shift(timedelta(minutes=5))
    view = run.tick().view("S1")
    assert view["phase"] == "submission"
    assert datetime.fromisoformat(view["phase_ends_at"]) == timezone.now() + timedelta(seconds=30)


def test_a_single_round_serves_the_cur_first_and_resets_quantity_at_zero(world):
    run = world.open(lot(demand={"R1": 15, "CUR": 50, "R2": 5}, sellers={"S1": 30, "S2": 27}), model="single_round")
    warned = run.bid("S1", 0, {"0.00": 20, "52.00": 10}).json()
    assert [(one["code"], one["rule"]) for one in warned["warnings"]] == [
        ("quantity_at_minimum_price", "Circular 01/2019 §63c")
    ]
    run.bid("S2", 0, {"55.50": 27})
    run.until("finished")
    assert run.lot("S1")["price"] == "60.00"
    assert [run.lot(who)["awarded"] for who in ("CUR", "R1", "R2")] == [50, 5, 2]
    (reset,) = run.journal("minimum_price_reset")
    assert (reset["member"], reset["quantity"], reset["bid"]) == ("S1", 20, warned["receipt"]["id"])


def test_a_result_that_fails_its_check_suspends_the_auction_and_alerts(world, monkeypatch, caplog):
    run = world.open()
    run.bid("S1", 0, {"58.00": 40})
    with monkeypatch.context() as broken:
        broken.setattr(
            rounds,
            "clear",
            lambda lot, terms, bids: Clearing(terms.opening_price, 41, {"S1": Award(41)}, {"CUR": Award(41)}),
        )
        run.until("suspended")
    assert run.lot("S1")["awarded"] is None
    assert run.view("operator")["stop_cause"] == "unsound_result"
    assert [record.levelname for record in caplog.records] == ["CRITICAL"]
    run.post("operator", "resume", {"reason": "Mended"})
    assert run.until("finished").lot("S1")["awarded"] == 40


@pytest.mark.parametrize("who", ["S1", "CUR", "operator", "regulator"])
def test_every_role_can_open_its_page_in_every_phase(world, who):
    run = world.announced(supervised=True)
    for phase in ("announced", *(phase for phase in PHASES if phase != "processing"), "finished"):
        if phase != "announced":
            run.until(phase)
        if phase == "submission":
            run.bid("S1", 0, {"58.00": 40})
            run.bid("S2", 41)
        page = world.browser(who).get(f"/auctions/{run.id}/", follow=True)
        assert (page.status_code, "Practice" in page.text) == (200, True)
        assert {"id", "status", "round", "phase", "phase_ends_at", "server_time"} <= set(run.view(who))
