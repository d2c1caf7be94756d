from django.urls import reverse

from auction_platform.call.models import CallAuction
from auction_platform.practice.calls import let_robots_order
from tests.call.support import led_to, monday


def test_a_trader_practises_a_call_against_robots_at_night_and_erases_it(world):
    world.clock.move_to(monday("03:00"))
    run = led_to(world, world.browser("S1").post(reverse("set-up-practice"), {"model": "call"}))
    world.clock.shift(600)
    assert run.tick().view("S1")["waiting_for"] == "start"
    assert [world.api(who, "GET", f"auctions/{run.id}/").status_code for who in ("S2", "operator")] == [404, 404]
    world.browser("S1").post(reverse("start-practice", args=[run.id]))
    run.until("call").wait(4)
    let_robots_order()
    assert run.view("S1")["indicative"]["quantity"] > 0
    run.order("S1", "buy", 5, "70.00")
    run.wait(80)
    let_robots_order()
    let_robots_order()
    assert [entry["receipt"]["status"] for entry in run.journal("order")] == ["accepted"] * 19
    assert run.until("finished").view("S1")["orders"][0]["filled"] == 5
    assert not run.journal("trades_made")
    world.browser("S1").post(reverse("erase-practice", args=[run.id]))
    assert not CallAuction.objects.exists()
