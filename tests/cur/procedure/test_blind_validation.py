"""With `blind_validation`, a round is decided without its bids, and submission can reopen."""

from datetime import timedelta

import pytest
from django.utils import timezone

from tests.secrecy.test_sealed_bids import leaks
from tests.support.procedure import WHY, assert_refused, assert_verifies, complain, first_page
from tests.support.terms import YEAR, lot


@pytest.mark.parametrize("who", ["operator", "regulator"])
def test_until_processing_an_overseer_reads_only_the_bid_that_its_owner_complains_about(world, who):
    terms = lot(demand={"CUR": 100_000}, sellers={"S1": 100_000, "S2": 100_000})
    run = world.open(terms, real=True, blind_validation=True)
    run.bid("S1", 56_781, {"58.37": 43_219})
    rejected = run.bid("S2", 0, {"61.73": 76_543})
    run.until("post_validation")
    complain(run, "S2", rejected)
    assert {secret for _, secret in leaks(world, run, who)} == {"61.73", "76543", "76,543"}
    assert_verifies(run)
    run.post("operator", f"complaints/{rejected.json()['receipt']['id']}/decision", {"uphold": False, **WHY})
    assert run.until("provisional_results").lot(who)["sellers"][0]["bid"]["closing_quantity"] == 56_781


def test_reopening_is_for_everyone_with_a_public_reason_and_keeps_every_bid(world):
    run = world.open(real=True, blind_validation=True, allows_plans=True)
    plan = {"contract": YEAR, "steps": [{"price": "50.00", "quantity": 40}], "automatic": True}
    run.post("S1", "plans", plan)
    run.bid("S1", 0, {"58.00": 40})
    run.until("post_validation").do("operator", "confirm")
    closed_at = timezone.now()
    assert run.wait(1).post("operator", "reopen", WHY).json()["phase"] == "submission"
    assert run.row.phase_ends_at == timezone.now() + timedelta(seconds=60)
    assert run.view("S2")["messages"][0]["text"] == WHY["reason"]
    assert run.bid("S2", 40, arrived_at=closed_at).status_code == 422
    assert run.wait(59).bid("S2", 0, {"59.00": 40}).status_code == 201
    assert run.until("post_validation").wait(10).row.waiting_for == "confirmation"
    assert [run.until("finished").lot(seller)["awarded"] for seller in ("S1", "S2")] == [40, 10]
    assert "Bids stayed sealed until processing" in first_page(run)
    assert "Submission in round 1 was reopened" in first_page(run)
    assert_verifies(run)


def test_reopening_is_refused_unless_the_round_is_in_post_validation_and_sealed(world):
    assert_refused(world.open(supervised=True).until("post_validation"), "operator", "reopen", WHY, "not_blind")
    run = world.open(supervised=True, blind_validation=True)
    assert_refused(run, "operator", "reopen", WHY, "not_post_validation")
    too_short = run.until("post_validation").post("operator", "reopen", {"seconds": 59, **WHY})
    assert (too_short.status_code, too_short.json()["errors"][0]["field"]) == (400, "seconds")
    assert_refused(run.until("provisional_results"), "operator", "reopen", WHY, "unsealed")


def test_the_term_is_off_unless_asked_for_and_on_in_the_consoles_new_draft(world):
    assert world.draft().view("operator")["blind_validation"] is False
    assert "Blind validation" in world.announced(real=True, blind_validation=True).page(None, "notice").text
    assert world.browser("operator").get("/admin/cur/curauction/add/").context["form"]["blind_validation"].value()
