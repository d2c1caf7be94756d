"""A spreadsheet's cell holds 32,767 characters and 15 digits. The workbook loses nothing that is longer."""

import io
import re
from datetime import datetime

import pytest
from openpyxl import load_workbook

from auction_platform.reports.tables import Table
from auction_platform.reports.workbook import workbook

CELL_LIMIT = 32_767


def written(columns, *rows, practice=False):
    return load_workbook(io.BytesIO(workbook({"bids": Table.of("bids", columns, rows)}, practice)))


def as_excel_reads(text):
    return re.sub("_x([0-9A-Fa-f]{4})_", lambda escape: chr(int(escape[1], 16)), text)


@pytest.mark.parametrize("practice", [False, True])
@pytest.mark.parametrize(
    "text",
    ["a" * CELL_LIMIT + "z", "=" * 100_000, "\x01" * 5_000, "😀" * 20_000, " " * 40_000 + "z", "_x0041_" * 5_000],
    ids=["one over", "formula", "long once escaped", "two units each", "spaces", "like an escape"],
)
def test_a_long_text_says_so_and_stands_whole_in_another_sheet(text, practice):
    book = written("member reason", {"reason": "short"}, {"member": "S1", "reason": text}, practice=practice)
    address = "C3" if practice else "B3"
    assert "long_texts" in book["bids"][address].value[:60]
    heading, *rows = book["long_texts"].values
    parts = [dict(zip(heading, row, strict=True)) for row in rows]
    assert {(part["sheet"], part["cell"]) for part in parts} == {("bids", address)}
    assert [part["part"] for part in parts] == list(range(1, len(parts) + 1))
    assert "".join(as_excel_reads(part["text"]) for part in parts) == text
    assert {cell.data_type for row in book["long_texts"] for cell in row} == {"s", "n"}


@pytest.mark.parametrize(
    "text",
    ["a" * CELL_LIMIT, "_x0041\x01", "_x0041_x0042_", "a\ud800", "<r><t>a</t></r>", "https://example.org/", "{=1+1}"],
    ids=["at the limit", "half an escape", "two escapes", "half a pair", "rich text", "a link", "an array formula"],
)
def test_a_text_that_fits_stays_in_its_cell(text):
    book = written("reason", {"reason": text})
    assert (book.sheetnames, as_excel_reads(book["bids"]["A2"].value)) == (["bids"], text)


def test_a_number_of_more_than_15_digits_stays_exact_as_text():
    rows = ({"mwh": 10**15 - 1, "value": "9999999999999.99"}, {"mwh": -(10**15) - 1, "value": "99999999999999.99"})
    _, fits, too_long = written("mwh:integer value:decimal", *rows)["bids"].values
    assert fits == (999_999_999_999_999, 9_999_999_999_999.99)
    assert too_long == ("-1000000000000001", "99999999999999.99")


def test_each_type_has_its_own_kind_of_cell():
    row = {"sealed": False, "day": "2027-03-18", "price": "1234.50", "at": "2027-03-18T09:30:00.000001+00:00"}
    sheet = written("sealed:flag day:date price:decimal at:time rank:integer name", {**row, "name": "=A1"})["bids"]
    assert [cell.value for cell in sheet[2]] == [False, datetime(2027, 3, 18), 1234.5, row["at"], None, "=A1"]  # noqa: DTZ001
    assert [cell.data_type for cell in sheet[2]] == ["b", "d", "n", "s", "n", "s"]
    assert (sheet["C2"].number_format, sheet["F2"].quotePrefix) == ("#,##0.00", True)
    assert (sheet.freeze_panes, sheet.auto_filter.ref) == ("A2", "A1:F2")
