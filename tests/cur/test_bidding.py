from datetime import timedelta

import pytest
from django.db import IntegrityError, connection, transaction
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from auction_platform.auctions.kinds import Viewer, kind_of
from auction_platform.cur.models import Bid
from auction_platform.market.models import Member
from tests.support.terms import bid, lot
from tests.support.world import codes

INSTANT = timedelta(microseconds=1)


def test_a_rejected_bid_gives_every_reason_and_leaves_the_last_valid_one(world):
    run = world.open()
    assert run.bid("S1", 40).status_code == 201
    assert run.bid("S1", 30, {"58": 10}, contract="fpb  yr-40").json()["status"] == "accepted"
    wrong = run.bid("S1", 30, {"57.00": 5, "58.505": 6})
    assert (wrong.status_code, wrong.json()["status"]) == (422, "rejected")
    assert [(one["code"], one["rule"]) for one in wrong.json()["reasons"]] == [
        ("does_not_add_up", "Circular 01/2019 §39"),
        ("price_not_above_closing", "Circular 01/2019 §43c"),
        ("price_off_tick", "Circular 01/2019 §33"),
    ]
    assert run.lot("S1")["bid"] == {"closing_quantity": 30, "exits": [{"price": "58.00", "quantity": 10}]}
    assert [entry["receipt"]["status"] for entry in run.journal("bid")] == ["accepted", "accepted", "rejected"]


def test_bids_outside_submission_are_rejected(world):
    run = world.announced().until("initial_information")
    assert codes(run.bid("S1", 40)) == ["outside_submission"]
    assert codes(run.until("submission").bid("S1", 40, round=2)) == ["wrong_round"]
    assert codes(run.until("post_validation").bid("S1", 40)) == ["outside_submission"]


def test_the_stamp_decides_even_when_the_timer_is_late(world):
    run = world.open()
    deadline = run.row.phase_ends_at
    run.wait(29)
    world.clock.shift(timedelta(seconds=3))
    assert run.view("S1")["phase"] == "submission"
    assert run.bid("S1", 40, arrived_at=deadline - INSTANT).status_code == 201
    assert codes(run.bid("S2", 40, arrived_at=deadline)) == ["outside_submission"]


def test_post_validation_waits_for_a_bid_that_came_in_time(world):
    run = world.open().wait(29.6)
    with world.arrivals.stamp() as arrived_at:
        assert run.wait(20).view("S1")["phase"] == "submission"
        assert run.lot("operator")["sellers"][0]["has_bid"] is False
        assert run.bid("S1", 40, arrived_at=arrived_at).status_code == 201
        assert run.lot("operator")["sellers"][0]["bid"] is None
    view = run.tick().view("operator")
    assert (view["status"], view["phase"]) == ("running", "post_validation")
    assert view["lots"][0]["sellers"][0]["bid"] == {"closing_quantity": 40, "exits": []}


def test_the_last_valid_bid_and_time_priority_follow_stamps_not_commits(world):
    run = world.open(lot(demand={"CUR": 11}, sellers={"S1": 10, "S2": 10})).wait(10)
    first, second, third = (timezone.now() - timedelta(seconds=ago) for ago in (3, 2, 1))
    run.bid("S1", 0, {"58.00": 10}, arrived_at=third)
    run.bid("S2", 0, {"58.00": 10}, arrived_at=second)
    run.bid("S1", 0, {"59.00": 10}, arrived_at=first)
    assert run.lot("S1")["bid"]["exits"] == [{"price": "58.00", "quantity": 10}]
    run.until("finished")
    assert (run.lot("S1")["awarded"], run.lot("S2")["awarded"]) == (5, 6)


@pytest.mark.parametrize("key", ["k", "", "ç \"'%s", "x" * 5000])
def test_a_retry_gets_the_first_answer_even_after_the_deadline(world, key):
    run = world.open()
    first = run.bid("S1", 40, key=key)
    run.until("finished")
    again = run.bid("S1", 40, key=key)
    assert (again.status_code, again.json()) == (201, first.json())
    assert Bid.objects.count() == 1


@pytest.mark.parametrize("ending", ["deadline", "suspension"])
def test_a_late_retry_waits_for_its_bid_which_came_in_time(world, ending):
    run = world.open().wait(25)
    with world.arrivals.stamp() as arrived_at:
        if ending == "suspension":
            run.wait(1).do("operator", "suspend", reason="A pause")
        assert run.wait(6).bid("S1", 40, key="k").json()["code"] == "not_yet"
        assert run.bid("S2", 40, key="k").json()["code"] == "not_yet"
        first = run.bid("S1", 40, key="k", arrived_at=arrived_at)
    assert first.status_code == 201
    assert run.tick().bid("S1", 40, key="k").json() == first.json()
    assert codes(run.bid("S2", 40, key="k")) == ["outside_submission"]


def test_a_key_belongs_to_one_body_member_and_auction(world):
    run, other = world.open(), world.open()
    rejected = run.bid("S1", 41, key="k")
    assert run.bid("S1", 41, key="k").json() == rejected.json()
    assert run.bid("S1", 40, key="k").status_code == 409
    assert run.post("S1", "bids", b"not JSON", headers={"Idempotency-Key": "k"}).status_code == 409
    assert run.bid("S2", 40, key="k").status_code == other.bid("S1", 40, key="k").status_code == 201


def test_the_database_enforces_the_key(world):
    world.open().bid("S1", 40, key="k")
    twin = Bid.objects.get()
    twin.pk, twin.public_id = None, Bid().public_id
    with pytest.raises(IntegrityError), transaction.atomic():
        twin.save()


def test_a_member_may_send_300_bids_a_round(world):
    run = world.open()
    assert {run.bid("S1", 40, key=str(number)).status_code for number in range(300)} == {201}
    assert run.bid("S1", 39, {"58.00": 1}).status_code == 429
    assert run.bid("S1", 40, key="7").status_code == run.bid("S2", 40).status_code == 201
    assert Bid.objects.count() == 301
    assert run.until("submission", 2).bid("S1", 40).status_code == 201


@pytest.mark.parametrize(
    ("body", "named"),
    [
        (b"{", "line 1, column 2"),
        (b"[]", "JSON object"),
        (b"\xff", "UTF-8"),
        (b"", "contract"),
        ({**bid(40), "round": "1"}, "round: "),
        ({**bid(40), "closing": 40}, "closing: "),
        (bid(40.0), "closing_quantity: "),
        (bid(True), "closing_quantity: "),
        (bid(1_000_001), "closing_quantity: "),
        (bid(30, {58.5: 10}), "exits[0].price: "),
        (bid(30, {"58,50": 10}), "exits[0].price: "),
        (bid(30, {"58.50": None}), "exits[0].quantity: "),
        (bid(40, contract="FPB YR-4\x00"), "contract: "),
        ({**bid(40), "exits": {"price": "58.00"}}, "exits: "),
        ({**bid(40), "exits": [None]}, "exits[0]: "),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_malformed_request_names_the_field_and_is_not_a_bid(world, body, named):
    answer = world.open().post("S1", "bids", body)
    assert (answer.status_code, named in answer.json()["detail"]) == (400, True)
    assert not Bid.objects.exists()


def test_who_may_bid(world):
    world.add_user("watcher", member=Member.objects.get(code="S1"), view_only=True)
    run = world.open()
    statuses = {who: run.bid(who, 40).status_code for who in (None, "operator", "regulator", "watcher", "S3", "CUR")}
    assert statuses == {None: 401, "operator": 403, "regulator": 403, "watcher": 403, "S3": 404, "CUR": 422}


def test_colleagues_see_the_same_bids_and_who_placed_each(world):
    world.add_user("colleague", member=Member.objects.get(code="S1"))
    world.add_user("watcher", member=Member.objects.get(code="S1"), view_only=True)
    run = world.open()
    run.bid("S1", 40)
    run.bid("colleague", 30, {"58.00": 10})
    assert run.view("watcher") == run.view("S1")
    assert [one["placed_by"] for one in run.lot("watcher")["bids"]] == ["colleague", "S1"]


def test_queries_for_a_bid_and_a_push_do_not_grow_with_the_sellers(world):
    def queries(count):
        sellers = [world.add_member(f"M{count}-{number}") for number in range(count)]
        run = world.open(lot(sellers={member.code: 40 for member in sellers}))
        for member in sellers:
            run.bid(member.code, 40)
        run.until("submission", 2)
        with CaptureQueriesContext(connection) as bidding:
            assert run.bid(sellers[0].code, 40, key="k").status_code == 201
        auction, viewers = run.row, [Viewer("operator"), *(Viewer("trader", member.pk) for member in sellers)]
        with CaptureQueriesContext(connection) as pushing:
            kind_of(auction).views(auction, viewers)
        return len(bidding), len(pushing)

    assert queries(2) == queries(30)
