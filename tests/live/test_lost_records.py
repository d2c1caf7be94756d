"""A database that went back, here by a rolled-back transaction. tests/faults/test_failover.py promotes a standby."""

import io
from datetime import timedelta

import pytest
from django.db import transaction
from django.utils import timezone
from pypdf import PdfReader

from auction_platform.auctions.lost_records import note_database_went_back
from auction_platform.commands.verify import verify
from auction_platform.journal.encoding import canonical, sha256
from tests.call.support import open_call


def lost(send):
    with transaction.atomic():
        receipt = send().json()["receipt"]
        transaction.set_rollback(True)
    return receipt


def hand_in(run, who, *receipts):
    return run.post(who, "receipts", {"receipts": receipts})


def headlines(run, who):
    return " ".join(message["headline"] or "" for message in run.view(who)["messages"])


def test_going_back_suspends_and_tells_the_sellers_once(world):
    run = world.open().wait(5)
    for _ in range(2):
        note_database_went_back(run.row, since=timezone.now() - timedelta(seconds=1))
    view = run.view("S2")
    assert (view["status"], view["phase"], "earlier state" in view["stop_reason"]) == ("suspended", "submission", True)
    assert headlines(run, "S2").count("may be missing") == len(run.journal("database_went_back")) == 1


def test_sellers_are_told_even_if_the_auction_is_suspended_already(world):
    run = world.open().do("operator", "suspend", reason="The database is down")
    note_database_went_back(run.row, since=timezone.now() - timedelta(seconds=1))
    assert "may be missing" in headlines(run, "S2")


def test_a_lost_receipt_is_shown_to_the_operator_alone_and_stands_in_the_report(world, tmp_path, capsys):
    run = world.open()
    kept, gone = run.bid("S1", 40).json()["receipt"], lost(lambda: run.bid("S1", 30, {"58.77": 10}))
    for _ in range(2):
        assert hand_in(run, "S1", kept, gone).json() == {"missing": [gone["id"]]}
    (entry,) = run.journal("receipt_missing")
    assert (entry["id"], entry["actor"], entry["digest"]) == (gone["id"], "S1", sha256(canonical(gone)))
    assert [gone["id"] in headlines(run, who) for who in ("operator", "S1", "S2")] == [True, True, False]
    assert (run.row.status, run.lot("S1")["bid"]["closing_quantity"]) == ("running", 40)
    assert [secret for secret in ("58.77", gone["signature"]) if secret in str(run.journal())] == []

    run.until("finished")
    report = world.api("regulator", "GET", f"auctions/{run.id}/report.pdf").content
    assert "that the journal lacks" in " ".join(PdfReader(io.BytesIO(report)).pages[0].extract_text().split())
    (tmp_path / "report.zip").write_bytes(world.api("regulator", "GET", f"auctions/{run.id}/report.zip").content)
    assert (verify(tmp_path / "report.zip", [], None), gone["id"] in capsys.readouterr().out) == (0, True)


def test_a_lost_order_can_be_handed_in_too(world):
    run = open_call(world)
    kept, gone = run.send("S1", "sell", 5, "50.00").json()["receipt"], lost(lambda: run.send("S1", "sell", 5, "51.00"))
    assert hand_in(run, "S1", kept, gone).json() == {"missing": [gone["id"]]}


@pytest.mark.parametrize(
    "spoil",
    [
        lambda receipt: {**receipt, "id": "00000000-0000-4000-8000-000000000000"},
        lambda receipt: {**receipt, "signature": receipt["signature"].upper()},
        lambda receipt: {**receipt, "signature": None},
        lambda receipt: {**receipt, "key": "\x00"},
        lambda receipt: {**receipt, "round": 10**30},
        lambda receipt: {**receipt, "round": "\ud800"},
        lambda receipt: {},
    ],
)
def test_only_a_receipt_as_the_site_signed_it_is_taken(world, spoil):
    run = world.open()
    answer = hand_in(run, "S1", spoil(run.bid("S1", 40).json()["receipt"]))
    assert (answer.status_code, answer.json()["errors"][0]["field"]) == (400, "receipts[0]")
    assert run.journal("receipt_missing") == []


def test_a_receipt_belongs_to_one_member_and_auction(world):
    run, other = world.open(), world.open()
    receipt = run.bid("S1", 40).json()["receipt"]
    assert hand_in(run, "S2", receipt).status_code == hand_in(other, "S1", receipt).status_code == 400
