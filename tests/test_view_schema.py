"""The schema describes every view whole. If a field is reported here, add it to the view's type in a shapes.py."""

import pytest

from tests.call import support as calls
from tests.support.schema import ViewSchema
from tests.support.terms import QUARTER, lot

pytestmark = pytest.mark.once
ROLES = ("operator", "regulator", "CUR", "S1", "S4")


class Watcher:
    """Holds each role's view against the schema, whenever it is asked to look."""

    def __init__(self, world):
        self.world, self.seen = world, set()
        self.schema = ViewSchema(world.api(None, "GET", "schema/").json())

    def look(self):
        for who in ROLES:
            for view in self.world.api(who, "GET", "auctions/").json():
                assert self.schema.faults(view) == [], (who, view["status"], view["phase"])
                self.seen.add(view["view_type"])


@pytest.fixture
def watcher(world):
    return Watcher(world)


def test_every_view_of_a_cur_auction_is_described(world, watcher):
    run = world.draft(lot(), lot(QUARTER), real=True)
    watcher.look()
    run.post("operator", "announce")
    watcher.look()
    run.until("submission").bid("S1", 30, {"58.00": 10})
    run.bid("S2", 40)
    rejected = run.bid("S1", 41).json()["receipt"]["id"]
    assert run.post("S1", "complaints", {"bid": rejected}).status_code == 201
    run.do("S1", "send-message", text="A sample message")
    watcher.look()
    run.post("operator", "suspend", {"reason": "A sample reason"})
    watcher.look()
    run.post("operator", "resume", {"reason": "A sample reason"})
    run.until("post_validation").do("operator", "decide-complaint", rejected, decision="dismiss", reason="Too much")
    for phase in ("post_validation", "provisional_results", "submission", "finished"):
        run.until(phase)
        watcher.look()
    assert run.lot("operator")["awards"]
    assert watcher.seen == {name for name in watcher.schema.by_type if name.startswith("cur_")}


@pytest.mark.parametrize("book", [{}, calls.CLOSED], ids=["open", "closed"])
def test_every_view_of_a_call_auction_is_described(world, watcher, book):
    run = calls.draft(world, **book)
    watcher.look()
    run.post("operator", "announce")
    run.until("call").order("R1", "buy", 5, "51.00")
    run.withdraw("S1", run.order("S1", "sell", 9, "52.00"))
    run.order("S1", "sell", 5, "49.00")
    assert run.send("S1", "sell", 5, "49.005").status_code == 422
    watcher.look()
    run.until("validation")
    watcher.look()
    assert run.validated().trades()
    watcher.look()
    assert watcher.seen == {name for name in watcher.schema.by_type if name.startswith("call_")}


def test_a_block_request_and_its_auction_are_described(world, watcher):
    calls.enter_prices(world, reference_price="50.00")
    request = calls.request_block(world)
    assert watcher.schema.faults_as("#/components/schemas/BlockRequestView", request) == []
    assert calls.led_to(world, calls.approve(world, request)).until("call").view("S1")["block"]
    watcher.look()


def test_a_field_that_the_schema_lacks_is_noticed_at_any_depth(world, watcher):
    run = world.open()
    run.bid("S1", 40)
    view = run.view("S1")
    view["added"] = view["lots"][0]["bid_details"]["content"]["added"] = 1
    del view["lots"][0]["hours"]
    places = sorted(fault.partition(":")[0] for fault in watcher.schema.faults(view))
    assert places == ["$", "$.lots[0]", "$.lots[0].bid_details.content"]
