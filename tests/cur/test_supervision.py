from datetime import datetime, timedelta

from django.utils import timezone

from auction_platform.market.models import Member
from tests.support.terms import QUARTER, lot
from tests.support.world import errors


def with_excess(run):
    for seller in ("S1", "S2"):
        run.bid(seller, 40)
    return run


def test_post_validation_and_the_final_result_wait_for_the_operator(world):
    run = world.open(supervised=True)
    run.bid("S1", 40)
    for phase in ("post_validation", "provisional_results"):
        view = run.until(phase).wait(100).view("S1")
        assert (view["phase"], view["waiting_for"], view["lots"][0]["final"]) == (phase, "operator", False)
        stale = run.form("operator", "confirm")
        run.do("operator", "confirm").tick()
        assert "That phase has ended" in errors(stale())
    assert run.lot("S1")["final"] is True


def test_confirming_early_does_not_shorten_the_time_for_complaints(world):
    run = world.open(supervised=True).until("post_validation")
    second = run.form("operator", "confirm")
    assert run.do("operator", "confirm").wait(3).view("S1")["phase"] == "post_validation"
    assert "already done" in errors(second())
    assert run.wait(1).view("S1")["phase"] == "provisional_results"


def test_the_regulator_validates_a_single_round_or_suspends_it(world):
    run = world.open(model="single_round", supervised=True)
    run.bid("S1", 0, {"50.00": 40})
    run.until("provisional_results").wait(10)
    assert run.view("S1")["waiting_for"] == "regulator"
    assert "regulator must validate" in errors(run.form("operator", "confirm")())
    run.do("regulator", "refuse-result", reason="S1 looks odd")
    assert (run.view("S2")["status"], "S1" in str(run.view("S2"))) == ("suspended", False)
    assert run.view("operator")["stop_detail"] == "S1 looks odd"
    run.do("operator", "resume", reason="Checked").wait(10)
    run.do("regulator", "validate-result").tick().do("operator", "confirm")
    assert run.until("finished", confirming=False).lot("S1")["awarded"] == 40


def test_a_round_waits_for_every_closing_price_and_says_so(world):
    run = with_excess(world.open(lot(closing_prices=["57.00"]), lot(QUARTER)))
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    view = run.until("initial_information", 2).wait(500).view("S1")
    assert (view["phase"], view["phase_ends_at"], view["waiting_for"]) == ("initial_information", None, "closing_price")
    assert [one["closing_price"] for one in view["lots"]] == [None, None]
    assert "Round 2 waits for its closing prices" in run.page("regulator", "auction").text
    view = run.do("operator", "enter-closing-prices", price_0="54,5").tick().view("S1")
    assert ([one["closing_price"] for one in view["lots"]], view["waiting_for"]) == (["54.50", "54.00"], None)


def test_a_closing_price_must_be_lower_and_an_odd_one_is_queried(world):
    run = with_excess(world.open(lot(closing_prices=["57.00"]))).until("provisional_results")
    send = run.form("operator", "enter-closing-prices")
    assert "must be below the opening price 57.00" in errors(send(price_0="57"))
    assert "at most two decimals" in errors(send(price_0="54.000"))
    queried = send(price_0="5.40")
    assert ("unusual step" in errors(queried), 'type="checkbox" name="meant"' in queried.text) == (True, True)
    assert send(price_0="5.40", meant="on").status_code == 302
    assert run.until("submission", 2).lot("S1")["closing_price"] == "5.40"


def test_two_operators_cannot_overwrite_each_others_price(world):
    run = with_excess(world.open(lot(closing_prices=["57.00"])))
    first, second = (run.form("operator", "enter-closing-prices") for _ in range(2))
    first(price_0="54")
    assert "already 54.00" in errors(second(price_0="55"))


def test_a_correction_starts_the_first_phase_again_until_submission_opens(world):
    run = world.announced().until("initial_information").wait(3)
    run.do("operator", "correct-closing-prices", price_0="53.00", reason="Misheard")
    view = run.view("S1")
    assert view["lots"][0]["closing_price"] == "53.00"
    assert datetime.fromisoformat(view["phase_ends_at"]) == timezone.now() + timedelta(seconds=4)
    assert view["messages"][0]["headline"] == "The closing price of FPB YR-40 is corrected to 53.00."
    assert run.lot("operator")["closing_prices"] == ["53.00", "51.00"]
    late = run.form("operator", "correct-closing-prices")
    run.until("submission")
    assert "only in its round's initial information" in errors(late(price_0="55.00", reason="Again"))


def test_messages_reach_everyone_or_one_member_or_the_operator(world):
    run = world.open()
    run.do("operator", "send-message", text="To all")
    run.do("operator", "send-message", text="To S1", to=Member.objects.get(code="S1").pk)
    twice = run.form("S2", "send-message")
    twice(text="From S2")
    twice(text="From S2")
    texts = {who: [one["text"] for one in run.view(who)["messages"]] for who in ("S1", "S2", "CUR", "regulator")}
    assert texts == {
        "S1": ["To S1", "To all"],
        "S2": ["From S2", "To all"],
        "CUR": ["To all"],
        "regulator": ["From S2", "To S1", "To all"],
    }
    assert len(run.journal("message")) == 3
