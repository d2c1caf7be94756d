from datetime import timedelta

import pytest

from auction_platform.auctions.models import Auction
from auction_platform.cur.models import Bid
from auction_platform.journal.models import Entry
from auction_platform.practice.auctions import MAX_KEPT
from auction_platform.practice.models import Robot
from auction_platform.practice.robots import let_robots_bid
from tests.support.world import Run


def set_up(world, who="S1", model="clock"):
    address = world.browser(who).post("/practice/", {"model": model}).url
    return Run(world, address.split("/")[2])


def start(run, who="S1"):
    run.world.browser(who).post(f"/practice/{run.id}/start/")
    return run.tick()


@pytest.mark.parametrize("model", ["clock", "single_round"])
def test_it_waits_for_start_and_takes_about_three_minutes(world, model):
    run = set_up(world, model=model)
    assert (run.wait(60).view("S1")["status"], run.view("S1")["waiting_for"]) == ("announced", "start")
    start(run)
    while run.row.status == "running":
        let_robots_bid()
        # The newcomer never gives way, which is the longest that it can last.
        for lot in run.view("S1")["lots"]:
            if run.row.phase == "submission" and lot["opening_quantity"] and not lot["bid"]:
                held = lot["opening_quantity"]
                run.bid("S1", *((held,) if model == "clock" else (0, {"40.00": held})), contract=lot["contract"])
        run.wait(4)
    assert 150 <= (run.row.ended_at - run.row.starts_at).total_seconds() <= 200
    assert [(lot["status"], lot["awarded"]) for lot in run.view("S1")["lots"]] == [("cleared", 50), ("cleared", 30)]
    assert Bid.objects.filter(placed_by="robot").count() >= 10
    assert not Bid.objects.filter(accepted=False).exists()
    assert len({str(robot.costs) for robot in Robot.objects.all()}) == 10


def test_robots_act_only_where_they_were_put(world):
    set_up(world)
    world.open().wait(20)
    let_robots_bid()
    assert not Bid.objects.exists()


def test_on_a_real_site_nobody_else_sees_it_and_its_owner_can_erase_it(world):
    world.add_user("colleague", member=world.users["S1"].member)
    run = start(set_up(world)).until("submission")
    run.bid("S1", 50, contract=run.lot("S1")["contract"])
    for who in ("operator", "regulator", "CUR", "S2", "colleague"):
        assert world.api(who, "GET", "auctions/").json() == []
        assert world.browser(who).post(f"/practice/{run.id}/erase/").status_code == 404
    assert "Practice" not in world.browser("operator").get("/admin/cur/curauction/").text.partition("<tbody")[2]
    world.browser("S1").post(f"/practice/{run.id}/erase/")
    assert (Auction.objects.count(), Bid.objects.count(), Entry.objects.count()) == (0, 0, 0)


def test_a_trader_has_one_at_a_time_and_keeps_a_limited_number(world):
    for _ in range(MAX_KEPT + 1):
        start(set_up(world)).until("finished")
    set_up(world)
    set_up(world)
    assert (Auction.objects.count(), Auction.objects.filter(ended_at=None).count()) == (MAX_KEPT, 1)


def test_after_an_outage_its_owner_resumes_it(world):
    run = start(set_up(world)).until("submission")
    world.clock.shift(timedelta(minutes=5))
    assert run.tick().view("S1")["status"] == "suspended"
    world.browser("S1").post(f"/practice/{run.id}/resume/")
    assert (run.view("S1")["status"], run.view("S1")["phase"]) == ("running", "submission")
