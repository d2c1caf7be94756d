"""Whatever the live auction may rightly do, the verifier must accept."""

from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.market.models import Member
from tests.reports.auctions import download, pro_rata, table, unzipped
from tests.support.terms import QUARTER, YEAR, lot
from tests.support.world import codes


@pytest.fixture
def sound(verify):
    def check(run):
        dossier = download(run, "report.zip")
        code, said = verify(dossier)
        assert (code, said.splitlines()[-1][:6]) == (0, "Sound."), said
        return unzipped(dossier), said

    return check


def test_a_real_auction_is_replayed_to_its_trades(world, sound):
    _, said = sound(pro_rata(world)[0])
    for words in ("Bids: 9 judged", "Rounds: 2 computed", "Trades: 4,", "9 on receipts and 3 on checkpoints"):
        assert words in said


@pytest.mark.parametrize("real", [True, False])
def test_a_dossier_is_sound_at_every_stage(world, sound, real):
    run = world.draft(real=real)
    sound(run)
    run.post("operator", "announce")
    run.bid("S1", 40)
    for phase in ("initial_information", "submission", "post_validation", "provisional_results", "final_results"):
        sound(run)
        run.until(phase).bid("S1", 0, {"58.00": 40})
    files, _ = sound(run.until("finished"))
    assert table(files, "trades", "member", "quantity") == ([("S1", 40), ("CUR", 40)] if real else [])


def test_stamps_are_judged_through_extension_suspension_and_resumption(world, sound):
    run = world.open()
    before_suspension = timezone.now()
    run.wait(20).post("operator", "extend", {"reason": "Asked", "seconds": 20})
    assert run.wait(20).bid("S1", 40).status_code == 201
    run.wait(1).post("operator", "suspend", {"reason": "A fault"})
    assert codes(run.bid("S2", 40)) == ["outside_submission"]
    assert run.bid("S1", 30, {"58.00": 10}, arrived_at=before_suspension).status_code == 201
    during_suspension = timezone.now()
    run.wait(100).post("operator", "resume", {"reason": "Mended"})
    assert codes(run.bid("S2", 40, arrived_at=during_suspension)) == ["outside_submission"]
    assert run.wait(25).bid("S2", 0, {"59.00": 40}).status_code == 201
    assert codes(run.until("post_validation").bid("S2", 40, arrived_at=before_suspension)) == ["outside_submission"]
    files, _ = sound(run.until("finished"))
    outcomes = ["counted", "rejected", "replaced", "rejected", "counted", "rejected"]
    assert [outcome for (outcome,) in table(files, "bids", "outcome")] == outcomes


def test_an_outage_reopens_submission(world, sound):
    run = world.open()
    world.clock.shift(timedelta(seconds=40))
    assert run.tick().row.stop_cause == "outage"
    run.post("operator", "resume", {"reason": "Back"})
    assert run.bid("S1", 0, {"58.00": 40}).status_code == 201
    sound(run.until("finished"))


@pytest.mark.parametrize(("replaces_later", "price"), [(True, "58.00"), (False, "59.00")])
def test_an_upheld_complaint_and_a_corrected_quantity(world, sound, replaces_later, price):
    run = world.open(real=True)
    rejected = run.bid("S1", 0, {"58.00": 45}).json()["receipt"]["id"]
    run.bid("S1", 0, {"57.50": 40})
    run.post("S1", "complaints", {"bid": rejected, "text": "We declared 45", "replaces_later": replaces_later})
    run.do("operator", "correct-quantity", member="S1", lot=YEAR, quantity=45, reason="Mistyped")
    run.bid("S1", 0, {"59.00": 45})
    run.do("operator", "decide-complaint", rejected, decision="uphold", reason="Our slip")
    files, _ = sound(run.until("finished"))
    assert table(files, "lots", "price", "quantity") == [(price, 45)]
    assert table(files, "complaints", "member", "state", "reason") == [("S1", "upheld", "Our slip")]
    assert table(files, "declarations", "member", "quantity", "state")[1::2] == [
        ("S1", 40, "replaced"),
        ("S1", 45, "accepted"),
    ]


def test_a_rejection_for_standing_is_taken_on_trust_and_said_to_be(world, sound):
    run = world.open(real=True)
    Member.objects.filter(code="S1").update(in_good_standing=False)
    assert codes(run.bid("S1", 40)) == ["not_in_good_standing"]
    assert "standing (§11), for which 1 were rejected" in sound(run.until("finished"))[1]


def test_closing_prices_entered_late_and_corrected(world, sound):
    run = world.open(lot(closing_prices=["57.00"]))
    run.bid("S1", 40)
    run.bid("S2", 40)
    assert codes(run.until("initial_information", 2).bid("S1", 40)) == ["outside_submission", "lot_not_running"]
    run.do("operator", "enter-closing-prices", price_0="54.00").tick()
    run.do("operator", "correct-closing-prices", price_0="55.00", reason="Misheard")
    assert codes(run.until("submission").bid("S1", 0, {"54.50": 40})) == ["price_not_above_closing"]
    files, _ = sound(run.until("finished"))
    assert table(files, "rounds", "opening_price", "closing_price") == [("60.00", "57.00"), ("57.00", "55.00")]


@pytest.mark.parametrize("ending", ["cancel", "cancel-lot"])
def test_a_final_lot_trades_when_the_rest_is_cancelled(world, sound, ending):
    run = world.open(lot(), lot(QUARTER), lot("FPB Q2-40"), real=True)
    run.bid("S1", 0, {"58.00": 40})
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    run.until("provisional_results").do("operator", "cancel-lot", lot="FPB Q2-40", reason="No offers")
    run.until("submission", 2).bid("S1", 40, contract=QUARTER)
    in_time = timezone.now()
    run.wait(1).do("operator", ending, lot=QUARTER, reason="Ordered")
    assert codes(run.bid("S2", 40, contract=QUARTER, arrived_at=in_time)) == ["lot_not_running"]
    files, _ = sound(run)
    assert table(files, "lots", "status", "price") == [("cleared", "58.00"), ("cancelled", None), ("cancelled", None)]
    assert table(files, "trades", "contract", "member") == [(YEAR, "S1"), (YEAR, "CUR")]


def test_a_single_round_with_a_reset_and_a_refused_result(world, sound):
    terms = lot(demand={"R1": 15, "CUR": 50, "R2": 5}, sellers={"S1": 30, "S2": 27})
    run = world.open(terms, model="single_round", real=True)
    run.bid("S1", 0, {"0.00": 20, "52.00": 10})
    run.bid("S2", 0, {"55.50": 27})
    run.until("provisional_results").do("regulator", "refuse-result", reason="Let us look")
    run.post("operator", "resume", {"reason": "Looked"})
    files, _ = sound(run.until("finished"))
    assert table(files, "awards", "member", "quantity")[2:] == [("R1", 5), ("CUR", 50), ("R2", 2)]
    assert {("minimum_price_reset",), ("result_refused",)} <= set(table(files, "operator_actions", "action"))


def test_members_who_join_and_leave_after_the_announcement(world, sound):
    run = world.announced(lot(), lot(QUARTER), real=True, admits_suppliers=True)
    now = "2027-03-15T09:00"
    for member, side in (("S3", "sell"), ("R2", "buy"), ("R1", "buy")):
        account = world.users[member].member.accounts.get()
        run.do("operator", "enter-application", account=account.pk, received_at=now)
        quantity = {"member": member, "lot": YEAR, "side": side, "quantity": 7}
        run.do("operator", "enter-quantity", **quantity, received_at=now)
    leaving = run.row.participants.get(member__code="S2")
    run.do("operator", "decide-application", leaving.pk, decision="refuse", reason="Withdrew")
    run.do("operator", "cancel-lot", lot=QUARTER, reason="Not needed")
    run.until("submission").bid("S3", 7)
    files, _ = sound(run.until("finished"))
    assert table(files, "lots", "demand", "supply", "quantity")[0] == (64, 47, 7)
    assert ("S2", "refused", "Withdrew") in table(files, "participants", "member", "state", "reason")


def test_a_cancelled_draft(world, sound):
    run = world.draft()
    run.post("operator", "cancel", {"reason": "Not needed"})
    assert table(sound(run)[0], "auction", "status") == [("cancelled",)]
