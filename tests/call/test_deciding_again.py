"""A deal or a block request whose auction is cancelled waits for the operator again."""

from datetime import date
from importlib import import_module

from django.apps import apps
from django.urls import reverse

from auction_platform.call.models import BilateralDeal
from tests.call.support import approve, decide_deal, enter_prices, led_to, record_deal, request_block


def told(run, who):
    return any("decision again" in message["headline"] for message in run.view(who)["messages"])


def test_the_deal_of_a_cancelled_volume_auction_is_decided_again(world):
    record_deal(world)
    run = led_to(world, decide_deal(world, "auction")).until("validation")
    run.post("operator", "cancel", {"reason": "A wrong quantity"})
    assert BilateralDeal.objects.get().state == "pending"
    assert [told(run, who) for who in ("R1", "S1", "S2")] == [True, True, False]
    assert "Its auction was cancelled" in world.browser("S1").get(reverse("blocks-and-deals")).text
    assert decide_deal(world, "accept").status_code == 302
    assert BilateralDeal.objects.get().clearing_date == date(2027, 3, 15)


def test_the_request_of_a_cancelled_block_auction_is_decided_again(world):
    enter_prices(world, reference_price="50.00")
    request = request_block(world, quantity=24)
    first = led_to(world, approve(world, request, waiver="A thin market"))
    first.post("operator", "cancel", {"reason": "A wrong time"})
    again = world.api("S1", "GET", f"block-requests/{request['id']}/").json()
    assert (again["state"], again["auction"], again["reason"]) == ("pending", None, "")
    assert again["cancelled_auction"] == str(first.id)
    assert [told(first, who) for who in ("S1", "S2")] == [True, False]
    second = led_to(world, approve(world, request, "09:20", waiver="A thin market"))
    assert [order["quantity"] for order in second.until("call").view("S1")["orders"]] == [24]


def test_an_upgrade_frees_only_the_deals_whose_auctions_were_cancelled(world):
    record_deal(world)
    run = led_to(world, decide_deal(world, "auction"))
    migration = import_module("auction_platform.call.migrations.0003_return_cancelled_submissions")
    migration.return_submissions(apps, None)
    assert BilateralDeal.objects.get().state == "accepted"
    run.post("operator", "cancel", {"reason": "r"})
    BilateralDeal.objects.update(state="accepted", auction=run.id, cancelled_auction=None)  # as the release left it
    migration.return_submissions(apps, None)
    assert BilateralDeal.objects.values_list("state", "auction", "cancelled_auction").get() == ("pending", None, run.id)
