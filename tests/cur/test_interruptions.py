from datetime import datetime, timedelta

import pytest
from django.utils import timezone

from auction_platform.auctions import alerts, lifecycle
from auction_platform.journal.keys import SigningKeyError
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import codes, errors

LONG = (4, 600, 4, 0, 4, 4)
WHY = {"reason": "A <b>sample</b> reason"}


def seconds_left(run):
    return (datetime.fromisoformat(run.view("S1")["phase_ends_at"]) - timezone.now()).total_seconds()


@pytest.mark.parametrize(
    ("seconds", "waited", "given"), [(LONG, 100, 500), (LONG, 590, 60), ((4, 30, 4, 0, 4, 4), 25, 30)]
)
def test_resuming_gives_the_time_that_was_left_and_at_least_a_minute(world, seconds, waited, given):
    run = world.open(seconds=seconds).wait(waited)
    run.post("operator", "suspend", WHY)
    assert run.view("S1")["phase_ends_at"] is None
    world.clock.shift(timedelta(hours=3))
    run.tick().post("operator", "resume", WHY)
    assert (run.view("S1")["phase"], seconds_left(run)) == ("submission", given)
    assert run.until("finished").journal("suspended")[0]["cause"] == "operator"


def test_a_suspension_is_judged_by_stamps(world):
    run = world.open().wait(5)
    before = timezone.now() - timedelta(seconds=1)
    run.post("operator", "suspend", WHY)
    assert run.bid("S1", 40, arrived_at=before).status_code == 201
    during = timezone.now()
    run.wait(5).post("operator", "resume", WHY)
    assert codes(run.bid("S2", 40, arrived_at=during)) == ["outside_submission"]
    assert run.bid("S2", 40).status_code == 201
    assert run.lot("S1")["bid"]["closing_quantity"] == 40


def test_a_submission_that_has_ended_never_reopens(world):
    run = world.open().wait(29)
    with world.arrivals.stamp():
        run.wait(2)
        assert run.post("operator", "extend", {**WHY, "seconds": 60}).json()["code"] == "submission_over"
        run.post("operator", "suspend", WHY)
    run.post("operator", "resume", WHY)
    assert codes(run.bid("S1", 40)) == ["outside_submission"]
    assert run.tick().view("S1")["phase"] == "post_validation"


def test_an_extension_moves_the_deadline_and_tells_the_members(world):
    run = world.open().wait(20)
    run.post("operator", "extend", {**WHY, "seconds": 60})
    assert seconds_left(run) == 70
    assert run.wait(65).bid("S1", 40).status_code == 201
    (notice,) = run.view("S2")["messages"]
    assert (notice["headline"], notice["text"]) == ("The phase is extended by 60 seconds.", WHY["reason"])
    assert [(entry["actor"], entry["seconds"]) for entry in run.journal("extended")] == [("operator", 60)]


def test_an_extension_pressed_twice_or_by_two_operators_counts_once(world):
    world.add_user("colleague", role="operator")
    run = world.open()
    mine, theirs = run.form("operator", "extend"), run.form("colleague", "extend")
    assert mine(seconds=60, **WHY).status_code == 302
    assert "already been sent" in errors(mine(seconds=60, **WHY))
    assert "extended since you looked" in errors(theirs(seconds=60, **WHY))
    assert seconds_left(run) == 90


def test_an_action_in_the_wrong_state_changes_nothing_and_says_why(world):
    run = world.open()
    for done, again in (("announce", False), ("resume", False), ("suspend", True), ("cancel", True)):
        body = {} if done == "announce" else WHY
        if again:
            assert run.post("operator", done, body).status_code == 200
        before = run.journal()
        refusal = run.post("operator", done, body)
        assert (refusal.status_code, "the auction's status is" in refusal.json()["detail"]) == (409, True)
        assert run.journal() == before


@pytest.mark.parametrize("body", [{}, {"reason": "  "}, {"reason": 5}, {"reason": "x" * 1001}, {"reason": "\x00"}])
def test_a_reason_is_required(world, body):
    answer = world.open().post("operator", "suspend", body)
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, "reason")


def test_an_outage_suspends_the_auction_before_anyone_exits(
    world, settings, mailoutbox, monkeypatch, django_capture_on_commit_callbacks
):
    settings.SENDS_MAIL = True
    monkeypatch.setattr(alerts.threading.Thread, "start", alerts.threading.Thread.run)
    world.add_user("on-call", role="operator", email="on-call@example.org")
    world.add_user("piquete", role="operator", email="piquete@example.org", language="pt")
    run = world.open(seconds=LONG).wait(100)
    run.bid("S1", 40)
    world.clock.shift(timedelta(seconds=6))  # with no heartbeat
    run.wait(490)
    monkeypatch.setattr("auction_platform.auctions.changes.auction_changed.send_robust", lambda *args, **news: None)
    with django_capture_on_commit_callbacks(execute=True):
        view = run.wait(5).view("S2")
    assert (view["status"], view["phase"], "could not take bids" in view["stop_reason"]) == (
        "suspended",
        "submission",
        True,
    )
    assert [(mail.to, mail.subject.split()[0], "plataforma" in mail.body) for mail in mailoutbox] == [
        (["on-call@example.org"], "Suspended:", False),
        (["piquete@example.org"], "Suspenso:", True),
    ]
    assert run.lot("operator")["sellers"][0]["bid"] is None
    run.post("operator", "resume", WHY)
    assert seconds_left(run) == 500
    assert run.bid("S2", 40).status_code == 201
    assert run.until("submission", 2).lot("S1")["opening_quantity"] == 40


def test_a_bid_that_could_not_be_stored_in_the_last_ten_seconds_suspends_it(world):
    run = world.open().wait(24)
    world.heartbeat.report_failure()
    assert run.wait(7).view("S1")["status"] == "suspended"


def test_a_suspension_is_public_and_resumes_only_on_a_trading_day(world):
    run = world.open(real=True)
    run.bid("S1", 40)
    run.do("operator", "suspend", **WHY)
    for page in (run.page(None, "notice"), world.browser(None).get("/")):
        assert "A &lt;b&gt;sample&lt;/b&gt; reason" in page.text
    world.clock.shift(timedelta(days=2))
    assert run.post("operator", "resume", WHY).json()["code"] == "not_a_trading_day"
    world.clock.shift(timedelta(days=2))
    run.tick().do("operator", "resume", **WHY)
    assert run.until("finished").lot("S1")["awarded"] == 40


def test_a_cancelled_lot_trades_nothing_and_the_others_go_on(world):
    run = world.open(lot(), lot(QUARTER))
    run.bid("S1", 40)
    run.bid("S1", 40, contract=QUARTER)
    run.do("operator", "cancel-lot", lot=YEAR, **WHY)
    assert codes(run.bid("S2", 40)) == ["lot_not_running"]
    lots = run.until("finished").view("S1")["lots"]
    assert [(one["status"], one["price"], one["awarded"]) for one in lots] == [
        ("cancelled", None, 0),
        ("cleared", "57.00", 40),
    ]


def test_cancelling_the_only_lot_cancels_the_auction(world):
    assert world.open().do("operator", "cancel-lot", lot=YEAR, **WHY).view("S1")["status"] == "cancelled"


def test_cancelling_voids_a_provisional_result_but_not_a_final_one(world):
    provisional, final = world.open(), world.open()
    for run in (provisional, final):
        run.bid("S1", 40)
    provisional.until("provisional_results").post("operator", "cancel", WHY)
    assert (provisional.lot("S1")["price"], provisional.lot("S1")["awarded"]) == (None, 0)
    assert final.until("final_results").post("operator", "cancel", WHY).json()["code"] == "results_are_firm"


def test_a_process_without_the_signing_key_has_no_heartbeat(world, settings, tmp_path):
    run = world.open()
    settings.SIGNING_KEY_FILE = tmp_path / "missing.pem"
    for _ in range(2):
        world.clock.shift(timedelta(seconds=16))
        with pytest.raises(SigningKeyError):
            world.beat()
    lifecycle.advance(run.id)
    assert run.view("S1")["status"] == "suspended"


def test_an_auction_does_not_resume_in_a_contract_that_has_stopped_trading(world):
    april = "FPB M Apr-27"
    run = world.open(lot(april), lot(), real=True, starts_at=datetime.fromisoformat("2027-03-31T10:30:00+02:00"))
    run.post("operator", "suspend", WHY)
    world.clock.shift(timedelta(days=1))
    assert codes(run.post("operator", "resume", WHY)) == ["contract_expired"]
    run.do("operator", "cancel-lot", lot=april, **WHY)
    assert run.post("operator", "resume", WHY).json()["status"] == "running"


def test_an_extension_sent_again_with_its_key_adds_no_more_time(world):
    run = world.open()
    answers = [
        run.post("operator", "extend", {**WHY, "seconds": 10}, headers={"Idempotency-Key": key}) for key in "aab"
    ]
    assert ([one.status_code for one in answers], seconds_left(run)) == ([200, 409, 200], 50)
