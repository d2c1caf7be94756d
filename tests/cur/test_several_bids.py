"""Several lots in one request, and a request that a newer bid has superseded."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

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


def test_the_deadline_goes_by_arrival_alone(world):
    run, in_time = world.open(), timezone.now()
    run.until("post_validation")
    assert [reason["code"] for reason in send(run, decided(in_time, 40)).json()["reasons"]] == ["outside_submission"]
