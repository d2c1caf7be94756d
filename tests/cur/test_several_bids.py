"""Several lots in one request, and a request that a newer bid has superseded."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.cur.actions.bidding import LotBid, place_bids
from auction_platform.live.receiving.intake import Incoming
from auction_platform.rules.cur.bids import Bid
from tests.reports.auctions import download, unzipped
from tests.support.terms import QUARTER, YEAR, bid, lot

SECOND = timedelta(seconds=1)


def send(run, body, who="S1", key=None, route="bids"):
    run.world.clock.shift(timedelta(milliseconds=1))
    return run.post(who, route, body, headers={"Idempotency-Key": key} if key else {})


def decided(moment, *content, **which):
    return {**bid(*content, **which), "decided_at": moment.isoformat()}


def actions(run):
    lines = unzipped(download(run, "report.zip"))["journal.jsonl"].splitlines()
    return [json.loads(line)["action"] for line in lines]


def test_the_bids_of_one_request_share_an_arrival_time_and_each_is_judged_alone(world):
    run = world.open(lot(), lot(QUARTER))
    body = {"bids": [bid(41, contract=QUARTER), bid(40), bid(40, contract="FPB Q2-40")]}
    answer = send(run, body, key="k", route="bids/all")
    answers = answer.json()["answers"]
    assert (answer.status_code, [each["status"] for each in answers]) == (200, ["rejected", "accepted", "rejected"])
    assert [each["receipt"]["contract"] for each in answers] == [QUARTER, YEAR, "FPB Q2-40"]
    assert len({each["receipt"]["arrived_at"] for each in answers}) == 1
    assert [shown["bid"] for shown in run.view("S1")["lots"]] == [{"closing_quantity": 40, "exits": []}, None]
    run.until("post_validation")
    assert send(run, body, key="k", route="bids/all").json() == answer.json()
    assert send(run, {"bids": [bid(40)]}, key="k", route="bids/all").json()["code"] == "key_reused"
    assert actions(run).count("bid") == 3


@pytest.mark.parametrize(
    ("bids", "field"),
    [
        ([], "bids"),
        ([bid(40), bid(30, {"58.00": 10}, contract=YEAR.lower())], "bids"),
        ([bid(40), {**bid(40, contract=QUARTER), "round": "one"}], "bids[1].round"),
        ([{**bid(40), "decided_at": "2027-03-15T10:00:00"}], "bids[0].decided_at"),
    ],
)
def test_a_malformed_request_is_no_bid_in_any_lot(world, bids, field):
    run = world.open(lot(), lot(QUARTER))
    answer = send(run, {"bids": bids}, route="bids/all")
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, field)
    assert [shown["bids"] for shown in run.view("S1")["lots"]] == [[], []]


def test_a_request_decided_before_the_valid_bid_is_superseded_and_is_no_bid(world):
    run, earlier = world.open(lot(), lot(QUARTER)), timezone.now()
    newer = send(run, decided(earlier + timedelta(microseconds=1), 20, {"58.00": 20})).json()["receipt"]
    old = decided(earlier, 40)
    answer = send(run, old, key="old")
    assert (answer.status_code, answer.json()["code"]) == (409, "superseded")
    together = send(run, {"bids": [old, decided(earlier, 40, contract=QUARTER)]}, route="bids/all").json()["answers"]
    assert (together[0], together[1]["status"]) == (answer.json(), "accepted")
    assert send(run, old, who="S2").status_code == 201
    assert [shown["id"] for shown in run.lot("S1")["bids"]] == [newer["id"]]
    assert send(run, old, key="old").json() == answer.json()
    assert send(run, bid(40), key="old").json()["code"] == "key_reused"
    assert actions(run).count("bid_superseded") == 2
    run.until("provisional_results")
    assert run.lot("S1")["history"][0]["closing_quantity"] == 20


def test_a_known_key_gets_its_first_answer_although_a_newer_bid_is_in(world):
    run = world.open()
    old = decided(timezone.now(), 40)
    first = send(run, old, key="old").json()
    send(run, bid(20, {"58.00": 20}))
    assert send(run, old, key="old").json() == first
    assert run.lot("S1")["bid"]["closing_quantity"] == 20


def test_only_a_valid_bid_that_was_decided_later_supersedes(world):
    run, start = world.open(), timezone.now()
    world.clock.shift(2 * SECOND)
    assert send(run, bid(41)).status_code == 422
    assert send(run, decided(start + SECOND, 40)).status_code == 201  # after a rejected one
    assert send(run, decided(start + SECOND, 40)).status_code == 201  # at the same instant
    from_the_future = send(run, decided(start + timedelta(days=1), 40)).json()["receipt"]
    assert from_the_future["decided_at"] == from_the_future["arrived_at"]
    assert "decided_at" not in send(run, bid(40)).json()["receipt"]
    assert send(run, decided(start + SECOND, 40)).status_code == 409  # that one was decided when it arrived


def test_the_deadline_goes_by_arrival_alone(world):
    run, in_time = world.open(), timezone.now()
    run.until("post_validation")
    assert [reason["code"] for reason in send(run, decided(in_time, 40)).json()["reasons"]] == ["outside_submission"]


def test_superseded_requests_count_towards_the_rounds_limit(world, monkeypatch):
    monkeypatch.setattr("auction_platform.live.receiving.intake.MAX_BIDS_PER_ROUND", 3)
    run, earlier = world.open(), timezone.now()
    send(run, bid(40))
    assert [send(run, decided(earlier, 40)).status_code for _ in range(3)] == [409, 409, 429]


def test_a_bid_supersedes_an_older_request_that_is_judged_in_the_same_batch(world):
    run, earlier, member = world.open(), timezone.now(), world.users["S1"].member
    world.clock.shift(SECOND)
    contents = [LotBid(YEAR, 1, Bid(40, ()), moment) for moment in (earlier + SECOND, earlier)]
    rows = place_bids([Incoming(run.row, member, "S1", timezone.now(), content) for content in contents])
    assert [(row.accepted, row.superseded) for row in rows] == [(True, False), (False, True)]
