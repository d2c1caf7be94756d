"""A superseded request in the dossier: sealed like a bid, and checked by the verifier."""

import json
from datetime import timedelta

import pytest
from django.utils import timezone

from auction_platform.cur.actions import bidding as judging
from auction_platform.rules.cur.procedure import bidding, superseding
from tests.reports.auctions import download, unzipped
from tests.reports.test_sealing import everything
from tests.support.terms import bid


def with_an_old_request(world, old_content=(23, {"58.37": 17})):
    """Gives the auction, and the answer to a request that was decided before S1's valid bid."""
    run, earlier = world.open(supervised=True), timezone.now()
    run.bid("S1", 40)
    world.clock.shift(timedelta(milliseconds=1))
    return run, run.post("S1", "bids", {**bid(*old_content), "decided_at": earlier.isoformat()})


def test_it_is_sealed_until_the_bids_are_and_verifies_either_way(world, verify):
    run, answer = with_an_old_request(world)
    assert answer.status_code == 409
    assert "58.37" not in everything(run) + json.dumps([run.view("operator"), run.view("regulator")])
    assert verify(download(run, "report.zip"))[0] == 0
    run.until("post_validation")
    dossier = download(run, "report.zip")
    assert b"58.37" in unzipped(dossier)["journal.jsonl"]
    assert verify(dossier)[0] == 0


@pytest.mark.parametrize("phase", ["submission", "post_validation"])
def test_a_site_that_sets_aside_a_newer_request_is_exposed(world, verify, monkeypatch, phase):
    run = world.open(supervised=True)
    run.bid("S1", 40)
    world.clock.shift(timedelta(seconds=1))
    with monkeypatch.context() as dishonest:
        for module in (judging, superseding):
            dishonest.setattr(module, "superseding_bid", lambda facts, member, *_: next(iter(facts.bids(member))))
        assert (
            run.post("S1", "bids", {**bid(0, {"60.00": 40}), "decided_at": timezone.now().isoformat()}).status_code
            == 409
        )
    code, output = verify(download(run.until(phase), "report.zip"))[:2]
    assert (code, "names no valid bid that was decided later" in output) == (1, True)


@pytest.mark.parametrize("phase", ["submission", "post_validation"])
def test_a_site_that_lets_an_older_request_replace_a_bid_is_exposed(world, verify, monkeypatch, phase):
    with monkeypatch.context() as dishonest:
        for module in (judging, bidding):
            dishonest.setattr(module, "superseding_bid", lambda *_: None)
        run, answer = with_an_old_request(world)
    assert answer.status_code == 201
    code, output = verify(download(run.until(phase), "report.zip"))[:2]
    assert (code, "was superseded, and was taken as a bid" in output) == (1, True)
