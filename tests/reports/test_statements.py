"""What a member holds besides its bids: the terms and prices on a receipt, and a statement of each round."""

import json
import threading

import pytest
from django.core import mail
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from auction_platform.journal.keys import published_keys, rotate_signing_key, signing_key
from auction_platform.journal.models import Entry
from auction_platform.market.models import User
from tests.call.support import open_call
from tests.reports.auctions import download, pro_rata
from tests.reports.histories import amended_auction
from tests.reports.test_forgeries import rebuilt, receipt, signed_again
from tests.support.terms import QUARTER, YEAR, lot


def file_of(run, member):
    return json.loads(download(run, "receipts.json", member))


def lines_of(run, member, *names):
    statements = file_of(run, member)["statements"]
    return [(told["round"], *(line[name] for name in names)) for told in statements for line in told["lots"]]


def keys():
    return published_keys().encode()


def test_a_receipt_binds_the_terms_and_the_rounds_prices(world, verify):
    run, answers = pro_rata(world)
    announcement = Entry.objects.get(auction_id=run.id, action="announced")
    bound = [
        [answers[index]["receipt"][name] for name in ("terms", "opening_price", "closing_price")] for index in (0, -1)
    ]
    assert bound == [[announcement.content_hash, "60.00", "57.00"], [announcement.content_hash, "57.00", "54.00"]]
    for change, fault in (
        ({"terms": "0" * 64}, "names other terms"),
        ({"closing_price": "56.00"}, "names other prices"),
        ({"opening_price": "61.00"}, "names other prices"),
    ):
        code, output = verify(rebuilt(run, lambda entries, change=change: receipt(entries, 0).update(change)))
        assert (code, fault in output.splitlines()[-1]) == (1, True), output


def test_after_an_amendment_it_binds_the_new_notice(world, verify):
    run = amended_auction(world)
    notices = Entry.objects.filter(auction_id=run.id, action__in=["announced", "notice_amended"]).order_by("sequence")
    first, second = notices.values_list("content_hash", flat=True)
    file = file_of(run, "S1")
    assert [signed["terms"] for signed in file["receipts"] + file["statements"]] == [first, second, second]
    assert verify(download(run, "report.zip"), file)[0] == 0
    assert verify(rebuilt(run, lambda entries: receipt(entries, 1).update(terms=first)))[0] == 1


def test_a_receipt_tells_no_prices_to_one_who_does_not_sell_the_lot(world):
    run = world.open(real=True)
    assert "closing_price" not in run.bid("CUR", 5).json()["receipt"]
    assert "closing_price" not in run.bid("S1", 40, contract=QUARTER).json()["receipt"]


def test_each_member_is_told_which_bid_counted_what_was_disclosed_and_its_award(world, verify):
    run, answers = pro_rata(world)
    ids = [answer["receipt"]["id"] for answer in answers]
    assert lines_of(run, "S1", "bid", "awarded") == [(1, ids[1], None), (2, ids[6], 51)]
    # 155 stay against a demand of 100.
    disclosed = ("opening_price", "closing_price", "demand", "band", "status", "price")
    assert lines_of(run, "S4", *disclosed) == [
        (1, "60.00", "57.00", 100, "50-75 %", "open", None),
        (2, "57.00", "54.00", 100, "no excess", "cleared", "56.00"),
    ]
    default = {"closing_quantity": 0, "exits": [{"price": "57.00", "quantity": 5}]}
    assert lines_of(run, "S4", "bid", "offer", "awarded")[1] == (2, None, default, 0)
    assert lines_of(run, "CUR", "side", "bid", "awarded") == [(1, "buy", None, None), (2, "buy", None, 100)]
    assert (file_of(run, "R1")["statements"], file_of(run, "R1")["checkpoints"]) == ([], [])
    files = [file_of(run, member) for member in ("S1", "S4", "CUR")]
    for dossier in (None, download(run, "report.zip")):
        code, output = verify(dossier, *files, key=keys())
        assert (code, output.count("statement of round"), "ATTENTION" in output) == (0, 6, False), output


def test_a_silent_seller_is_told_that_no_bid_counted_and_nothing_before_the_results(world):
    run = world.open(lot(sellers={"S1": 40, "S2": 40, "S3": 10}), lot(QUARTER, sellers={"S1": 20}))
    run.bid("S1", 40)
    run.bid("S2", 40)
    assert file_of(run.until("provisional_results"), "S1")["statements"] == []
    run.until("finished")
    assert lines_of(run, "S3", "contract", "bid", "offer") == [(1, YEAR, None, None)]
    assert lines_of(run, "S1", "contract", "status") == [
        (1, YEAR, "open"),
        (1, QUARTER, "no_trade"),
        (2, YEAR, "cleared"),
    ]


def test_a_statement_that_tells_another_story_is_exposed(world, verify):
    run, _ = pro_rata(world)
    honest, other = file_of(run, "S1"), file_of(run, "S2")["statements"][1]
    dossier = download(run, "report.zip")

    def retold(**changes):
        return signed_again({**other, "lots": [{**other["lots"][0], **changes}]}, signing_key())

    code, output = verify(dossier, retold(awarded=40))
    assert (code, "S2's statement of round 2 is genuine and is not what the journal gives" in output) == (1, True)
    for forged, subject in (
        (retold(price="55.00"), "the result of FPB YR-40"),
        (retold(band="0-25 %"), "what round 2 of FPB YR-40 disclosed"),
        (retold(closing_price="53.00"), "the prices of FPB YR-40 in round 2"),
        (signed_again({**other, "terms": "0" * 64}, signing_key()), "the auction's terms"),
        (signed_again({**other, "head": "0" * 64}, signing_key()), "the journal up to the results of round 2"),
    ):
        code, output = verify(None, honest, forged, key=keys())
        assert (code, output.rstrip().endswith(f"differ on {subject}")) == (1, True), output
    code, output = verify(None, {**honest, "receipts": honest["receipts"][:1]}, key=keys())
    assert (code, "did not count in round 1" in output, "counted for S1 in round 2" in output) == (0, True, True)


def test_a_statement_that_passes_over_the_last_accepted_bid_is_pointed_out(world, verify):
    run, _ = pro_rata(world)
    file = file_of(run, "S1")
    (first, last, _), statement = file["receipts"], file["statements"][0]
    for counted in (None, first["id"]):
        retold = signed_again({**statement, "lots": [{**statement["lots"][0], "bid": counted}]}, signing_key())
        code, output = verify(None, {**file, "statements": [retold]}, key=keys())
        assert (code, f"in round 1 of FPB YR-40, {last['id']}, did not count" in output) == (0, True), output
        assert output.endswith("Read the lines marked ATTENTION above.\n")


def test_a_new_key_signs_the_same_statements(world, verify):
    run, _ = pro_rata(world)
    before = file_of(run, "S1")
    rotate_signing_key()
    assert verify(download(run, "report.zip"), before, file_of(run, "S1"), key=keys())[0] == 0


def test_the_public_results_are_signed(world, verify):
    run, _ = pro_rata(world)
    results = Client().get("/results.json").json()
    (statement,) = (row["statement"] for row in results["rows"])
    assert statement["lots"] == [{"contract": YEAR, "status": "cleared", "price": "56.00", "quantity": 100}]
    assert (statement["round"], statement["member"]) == (None, None)
    for dossier in (None, download(run, "report.zip"), download(world.draft(), "report.zip")):
        assert verify(dossier, results, key=keys())[0] == 0
    forged = signed_again({**statement, "lots": [{**statement["lots"][0], "price": "57.00"}]}, signing_key())
    assert verify(download(run, "report.zip"), forged)[0] == 1
    assert verify(None, file_of(run, "S1"), forged, key=keys())[0] == 1


def test_a_call_gives_each_member_in_the_book_a_statement(world, verify):
    call = open_call(world)
    orders = [call.send(*order).json()["receipt"] for order in (("S1", "buy", 5, "50.00"), ("S2", "sell", 3, "50.00"))]
    losing = call.send("S3", "sell", 3, "55.00").json()["receipt"]
    call.validated()
    files = [file_of(call, member) for member in ("S1", "S3")]
    assert [(told["price"], told["orders"]) for file in files for told in file["statements"]] == [
        ("50.00", [{"order": orders[0]["order"], "side": "buy", "filled": 3}]),
        ("50.00", [{"order": losing["order"], "side": "sell", "filled": 0}]),
    ]
    assert orders[0]["terms"] == files[0]["statements"][0]["terms"] is not None
    code, output = verify(download(call, "report.zip"), *files, {**files[0], "member": "S2"})
    assert (code, output.count("ATTENTION:"), f"{orders[1]['id']} was accepted as S2's" in output) == (0, 1, True)


def test_asking_for_the_evidence_neither_locks_nor_writes_and_reads_the_journal_once(world):
    run, _ = pro_rata(world)
    whole = file_of(run, "S1")
    with CaptureQueriesContext(connection) as queries:
        assert world.api("S1", "GET", f"auctions/{run.id}/evidence/").json() == whole
        assert len(world.api("S2", "GET", f"auctions/{run.id}/evidence/").json()["statements"]) == 2
    statements = [query["sql"] for query in queries]
    assert all(sql.startswith("SELECT") and "FOR UPDATE" not in sql for sql in statements)
    assert not any(Entry._meta.db_table in sql for sql in statements)


@pytest.mark.once
def test_each_user_is_mailed_its_own_members_statements(committed_world, settings, verify):
    settings.SENDS_MAIL = True
    for name in ("S1", "S4", "R1"):
        User.objects.filter(username=name).update(email=f"{name}@example.com")
    run, _ = pro_rata(committed_world)
    for thread in threading.enumerate():
        if thread.name == "statements":
            thread.join()
    sent = {message.to[0]: message for message in mail.outbox if "statement" in message.subject}
    assert sent.keys() == {"S1@example.com", "S4@example.com"}
    attached = json.loads(sent["S4@example.com"].attachments[0].content)
    assert attached["statements"] == file_of(run, "S4")["statements"]
    code, output = verify(download(run, "report.zip"), attached)
    assert (code, "ATTENTION" in output) == (0, False), output
