"""Whatever is offered as CSV is also offered as XLSX, with the same rows."""

import io

import pytest
from django.test import Client
from openpyxl import load_workbook

from tests.call.support import open_call
from tests.reports.auctions import csv_rows, download
from tests.support.routes import all_routes

pytestmark = pytest.mark.once


def sheet_rows(content):
    [sheet] = load_workbook(io.BytesIO(content)).worksheets
    heading, *rows = sheet.values
    return [dict(zip(heading, row, strict=True)) for row in rows]


def test_every_csv_has_an_xlsx_beside_it():
    addresses = {pattern for _, pattern in all_routes()}
    wanted = {address.removesuffix(".csv") + ".xlsx" for address in addresses if address.endswith(".csv")}
    assert len(wanted) >= 3
    assert wanted <= addresses


def test_the_workbooks_hold_the_same_table_with_numbers_as_numbers(world):
    run = world.announced(real=True, name="=1+1").until("submission")
    run.bid("S1", 30, {"58.50": 10})
    run.bid("S2", 10, {"58.50": 30})
    run.until("finished")
    files = [
        [download(run, f"bids.{kind}", "S1") for kind in ("csv", "xlsx")],
        [download(run, f"trades.{kind}", "operator") for kind in ("csv", "xlsx")],
        [Client().get(f"/results.{kind}").content for kind in ("csv", "xlsx")],
    ]
    for text, book in files:
        written, typed = csv_rows(text), sheet_rows(book)
        assert [list(row) for row in typed] == [list(row) for row in written]
        assert [row["quantity"] for row in typed] == [int(row["quantity"]) for row in written]
        assert 58.5 in [row["price"] for row in typed]
    name = load_workbook(io.BytesIO(files[2][1])).active["B2"]
    assert (name.value, name.data_type) == ("=1+1", "s")
    assert {row["member"] for row in sheet_rows(files[0][1])} == {"S1"}
    assert "/results.xlsx" in Client().get("/results/").text
    assert f"{run.id}/bids.xlsx" in run.page("S1", "auction").text
    assert f"{run.id}/trades.xlsx" in run.page("operator", "control-panel").text


def test_a_members_orders_in_a_practice_call_are_marked_as_practice(world):
    run = open_call(world, practice=True)
    run.order("S1", "sell", 5, "49.50")
    [row] = sheet_rows(download(run, "bids.xlsx", "S1"))
    assert (row["PRACTICE"], row["price"], row["quantity"]) == ("PRACTICE", 49.5, 5)
