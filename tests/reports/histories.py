"""Honest auctions of every kind, which between them have nearly every action of the journal."""

from datetime import timedelta
from functools import partial

from django.db import transaction
from django.utils import timezone

from auction_platform.market.models import Member
from tests.call import support as calls
from tests.cur.procedure.test_histories import History
from tests.cur.procedure.test_new_notices import amend
from tests.reports.auctions import download
from tests.support.terms import QUARTER, YEAR, bid, lot
from tests.support.world import MONDAY, THURSDAY

REASON = {"reason": "A sample reason"}
SECONDS = (10, 30, 10, 0, 10, 10)


def act(run, who, route, body=None):
    """A second after whatever came before, as a person would."""
    run.world.clock.shift(1)
    answer = run.post(who, route, body)
    assert answer.status_code in (200, 201), answer.content
    return run


def bid_id(answer):
    return answer.json()["receipt"]["id"]


def later(**span):
    return (timezone.now() + timedelta(**span)).isoformat()


def clock_auction(world):
    """Admission, a correction, complaints, entered prices and interruptions. A second lot is cancelled."""
    first = lot(demand={"CUR": 50}, sellers={"S1": 4, "S2": 40}, closing_prices=["57.00"])
    run = world.announced(first, lot(QUARTER, sellers={"S1": 10}), real=True, seconds=SECONDS, admits_suppliers=True)
    for member, side, accept in (("S3", "sell", True), ("R1", "buy", True), ("S4", "sell", False)):
        act(run, member, "applications", {})
        act(run, "operator", "applications/decision", {"member": member, "accept": True})
        act(run, member, "declarations", {"contract": YEAR, "side": side, "quantity": 10})
        declaration = run.row.lots.get(contract=YEAR).declarations.get(member__code=member).pk
        act(run, "operator", f"declarations/{declaration}/decision", {"accept": accept, **REASON})
    act(run, "R2", "applications", {})
    act(run, "operator", "applications/decision", {"member": "R2", "accept": False, **REASON})
    rejected = bid_id(run.until("submission").bid("S1", 30, {"58.00": 10}))
    run.bid("S2", 40)
    run.bid("S2", 35, {"59.00": 5})
    hopeless = bid_id(run.bid("S3", 11))
    run.bid("S3", 10)
    act(run, "S1", "complaints", {"bid": rejected, "text": "We declared 40"})
    act(run, "operator", "corrections", {"contract": YEAR, "member": "S1", "quantity": 40, **REASON})
    run.until("post_validation")
    act(run, "S3", "complaints", {"bid": hopeless})
    act(run, "operator", f"complaints/{rejected}/decision", {"uphold": True, **REASON})
    act(run, "operator", f"complaints/{hopeless}/decision", {"uphold": False, **REASON})
    run.until("provisional_results").do("operator", "cancel-lot", lot=QUARTER, **REASON)
    run.until("initial_information", 2)
    act(run, "operator", "closing-prices", {"round": 2, "prices": {YEAR: "54.00"}}).tick()
    run.wait(1).do("operator", "correct-closing-prices", price_0="55.00", **REASON)
    run.until("submission").bid("S1", 20, {"56.00": 10})
    act(run, "operator", "extend", {"seconds": 20, **REASON})
    act(run, "operator", "suspend", REASON)
    run.do("S2", "send-message", text="A question")
    act(run, "operator", "resume", REASON)
    run.bid("S2", 20, {"56.00": 15})
    download(run, "report.zip")
    return run.until("finished")


def single_round(world):
    """Quantity at 0.00, and a result that the regulator first refuses."""
    run = world.open(lot(sellers={"S1": 40, "S2": 40}), real=True, seconds=SECONDS, model="single_round")
    run.bid("S1", 0, {"0.00": 10, "50.00": 30})
    run.bid("S2", 0, {"52.00": 40})
    run.until("provisional_results").wait(1).do("regulator", "refuse-result", **REASON)
    act(run, "operator", "resume", {"at": later(minutes=10), **REASON})
    return run.until("running").until("finished")


def blind_auction(world):
    """A late start, an entered complaint, corrections there and back, Reopen, and a seller that loses its standing."""
    run = world.announced(lot(sellers={"S1": 40, "S2": 40}), real=True, seconds=SECONDS, blind_validation=True)
    world.clock.move_to((THURSDAY + timedelta(hours=1)).timestamp())
    act(run.tick(), "operator", "start", {"at": later(minutes=10), **REASON})
    run.until("submission").bid("S1", 0, {"57.50": 40})
    act(run, "operator", "corrections", {"contract": YEAR, "member": "S1", "quantity": 30, **REASON})
    run.bid("S1", 0, {"59.50": 30})
    act(run, "operator", "corrections", {"contract": YEAR, "member": "S1", "quantity": 40, **REASON})
    rejected = bid_id(run.bid("S2", 41))
    run.until("post_validation")
    act(run, "operator", "complaints/entered", {"bid": rejected, "channel": "telephone", "received_at": later()})
    act(run, "operator", f"complaints/{rejected}/decision", {"uphold": False, **REASON})
    act(run, "operator", "reopen", REASON)
    run.bid("S1", 40)
    run.bid("S2", 40)
    run.until("submission", 2).bid("S1", 0, {"56.00": 40})
    Member.objects.filter(code="S2").update(in_good_standing=False)
    run.bid("S2", 40)
    return run.until("finished")


def cancelled_practice(world):
    run = world.open(seconds=SECONDS)
    run.bid("S1", 40)
    return act(run, "operator", "cancel", REASON)


def amended_auction(world):
    """A bid that came too early, under terms that a new notice then amended."""
    run = world.announced(lot(), lot(QUARTER), real=True, seconds=SECONDS)
    run.bid("S1", 40)
    assert amend(run, price_0="56.00").status_code == 302
    run.until("submission").bid("S1", 0, {"58.00": 40}, contract=QUARTER)
    return run.until("finished")


def still_sealed(world):
    """Submission is open, with a bid and a request that it superseded."""
    run = world.open(seconds=SECONDS, real=True, regulator_validates=True)
    world.clock.shift(5)
    assert run.post("S1", "bids", {**bid(40), "decided_at": later()}).status_code == 201
    assert run.post("S1", "bids", {**bid(30, {"58.00": 10}), "decided_at": later(seconds=-2)}).status_code == 409
    return run


def closed_call(world):
    run = calls.open_call(world, **calls.CLOSED)
    run.order("S1", "buy", 5, "50.00")
    run.order("S2", "sell", 3, "49.00")
    return run.validated()


def block_auction(world):
    calls.enter_prices(world, reference_price="50.00")
    run = calls.led_to(world, calls.approve(world, calls.request_block(world, quantity=24), waiver="A thin market"))
    run.until("call").order("S2", "sell", 20, "49.90")
    run.change("S3", run.order("S3", "sell", 10, "50.60"), 4, "50.10")
    run.withdraw("S4", run.order("S4", "sell", 9, "50.00"))
    run.send("S2", "buy", 1, "50.001")
    act(run, "operator", "extend", {"seconds": 300, **REASON})
    act(run.wait(10), "operator", "suspend", REASON)
    return act(run, "operator", "resume", REASON).validated()


def volume_auction(world):
    world.clock.move_to(calls.monday("10:00"))
    calls.record_deal(world)
    run = calls.led_to(world, calls.decide_deal(world, "auction")).until("call")
    run.order("S2", "sell", 4, "50.25")
    return run.validated()


CUR_HISTORIES = (clock_auction, single_round, blind_auction, cancelled_practice)
CALL_HISTORIES = (closed_call, block_auction, volume_auction)


def each_history(world, histories):
    """Each from the same beginning, and gone again once the caller has moved on."""
    for history in histories:
        with transaction.atomic():
            world.clock.move_to(MONDAY.timestamp())
            yield history(world)
            transaction.set_rollback(True)
        world.sign_everyone_out()


def random_histories(count):
    def played(world, seed):
        history = History(world, seed)
        history.play()
        return history.run

    return [partial(played, seed=seed) for seed in range(count)]
