"""Dossier, workbook, PDF and `verify` for call, block and volume auctions."""

import io
from dataclasses import replace
from datetime import time, timedelta

import pytest
from openpyxl import load_workbook

from auction_platform.market.models import ChangedHours
from tests.call import support as calls
from tests.reports.auctions import csv_rows, download, pdf_pages, table, unzipped
from tests.reports.test_forgeries import rebuilt


@pytest.fixture
def block(world):
    """S1 buys 24 at 50.10, which leaves no imbalance, after an extension and a suspension."""
    calls.enter_prices(world, reference_price="50.00")
    run = calls.led_to(world, calls.approve(world, calls.request_block(world, quantity=24), waiver="A thin market"))
    run.until("call").order("S2", "sell", 20, "49.90")
    run.change("S3", run.order("S3", "sell", 10, "50.60"), 4, "50.10")
    run.withdraw("S4", run.order("S4", "sell", 9, "50.00"))
    run.order("S4", "sell", 9, "50.50")
    run.send("S2", "buy", 1, "50.001")
    run.post("operator", "extend", {"reason": "Interest", "seconds": 300})
    run.wait(10).post("operator", "suspend", {"reason": "A fault"})
    run.wait(1).send("R1", "buy", 1, "50.00")
    run.post("operator", "resume", {"reason": "Mended"})
    run.until("validation").send("R1", "buy", 1, "50.00")
    return run.validated()


def test_a_block_auction_is_reported_in_every_format_and_verifies(block, verify):
    content = download(block, "report.zip")
    files = unzipped(content)
    assert table(files, "result", "price", "quantity", "mwh", "final") == [("50.10", 24, 24 * 8784, True)]
    assert table(files, "orders", "member", "filled") == [("S1", 24), ("S2", 20), ("S3", 4), ("S4", 0)]
    assert table(files, "waivers", "rule", "reason") == [("Circular 04/2006 §16", "A thin market")]
    code, words = verify(content, download(block, "receipts.json", "S1"))
    assert code == 0, words
    assert "Random end: 3 of 3 draws are revealed" in words
    assert "Orders: 10 were judged again" in words
    first_page = pdf_pages(download(block, "report.pdf"))[0]
    assert all(text in first_page for text in ("Block auction", "A thin market", "50.10", "§8c iii"))
    assert {"orders", "draws", "trades"} <= set(load_workbook(io.BytesIO(download(block, "report.xlsx"))).sheetnames)
    own = [(row["action"], row["practice"]) for row in csv_rows(download(block, "bids.csv", "S3"))]
    assert own == [("enter", "false"), ("change", "false")]


def edited(action, number, change):
    def edit(entries):
        index = [at for at, entry in enumerate(entries) if entry.action == action][number]
        if change is None:
            del entries[index]
        else:
            entries[index] = replace(
                entries[index], content={**entries[index].content, **change(entries[index].content)}
            )

    return edit


def in_receipt(**fields):
    return lambda content: {"receipt": {**content["receipt"], **fields}}


def test_forgeries_are_caught_even_when_signed_with_the_sites_key(block, verify):
    other_end = (block.row.call_ended_at - timedelta(microseconds=1)).isoformat()
    for edit, fault in [
        (edited("end_revealed", 0, lambda _: {"salt": "0"}), "not the end committed to"),
        (edited("end_revealed", 0, None), "has not been revealed"),
        (edited("call_ended", 0, lambda _: {"at": other_end}), "did not end at the instant that was drawn"),
        (edited("order", -1, in_receipt(status="accepted", reasons=[])), "reject it for outside_call"),
        (edited("order", 1, in_receipt(status="rejected", reasons=[{"code": "off_tick", "rule": ""}])), "accept it"),
        (edited("order", 1, lambda _: {"fixed": True}), "may not enter this order"),
        (edited("price_fixed", 0, lambda old: {"result": {**old["result"], "price": "50.50"}}), "the price 50.10"),
        (edited("result_validated", 0, None), "no result calls for the trade"),
    ]:
        code, words = verify(rebuilt(block, edit))
        assert (code, fault in words) == (1, True), words


def test_a_dossier_taken_during_a_closed_call_holds_neither_its_orders_nor_its_end(world, verify):
    run = calls.open_call(world, **calls.CLOSED)
    receipt = run.send("S1", "sell", 777, "43210.98").json()["receipt"]
    content = download(run, "report.zip")
    everything = b"".join(unzipped(content).values()).decode() + " ".join(pdf_pages(download(run, "report.pdf")))
    assert not [secret for secret in ("43210.98", "43,210.98", run.row.draws.get().salt) if secret in everything]
    assert table(unzipped(content), "draws", "end", "salt") == [(None, None)]
    assert table(unzipped(content), "instructions", "member", "quantity", "sealed") == [("S1", None, True)]
    assert verify(content, receipt)[0] == 0
    assert table(unzipped(download(run.until("validation"), "report.zip")), "orders", "price") == [("43210.98",)]


def test_dates_verify_under_changed_hours_and_a_late_validation(world, verify):
    ChangedHours.objects.create(
        day="2027-03-15", pre_trading=time(8), continuous=time(9), pre_close=time(18), close=time(19), mibel_auction="A"
    )
    world.clock.move_to(calls.monday("17:30"))
    calls.record_deal(world)
    run = calls.led_to(world, calls.decide_deal(world, "auction")).until("validation")
    world.clock.shift(timedelta(days=1))
    content = download(run.validated(), "report.zip")
    assert set(table(unzipped(content), "trades", "trade_date", "clearing_date")) == {("2027-03-15", "2027-03-15")}
    code, words = verify(content)
    assert code == 0, words


@pytest.mark.parametrize("stage", ["draft", "cancelled", "outage", "no_trade"])
def test_a_call_verifies_however_far_it_got(world, verify, stage):
    run = calls.draft(world) if stage == "draft" else calls.open_call(world)
    run.send("S1", "sell", 1, "50.00")
    if stage == "cancelled":
        run.post("operator", "cancel", {"reason": "r"})
        run.send("S1", "sell", 1, "50.00")
    if stage == "outage":
        world.clock.shift(90)
        assert run.tick().post("operator", "resume", {"reason": "r"}).status_code == 200
        run.order("R1", "buy", 1, "50.00")
    if stage in ("outage", "no_trade"):
        run.validated()
    code, words = verify(download(run, "report.zip"))
    assert code == 0, words
    assert "Sample call" in pdf_pages(download(run, "report.pdf"))[0]
