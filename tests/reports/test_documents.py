"""What the dossier, the workbook and the PDF say."""

import io
import json
import re
from datetime import date
from pathlib import Path

import pytest
from openpyxl import load_workbook
from openpyxl.utils.escape import unescape

from auction_platform.market.models import Member
from auction_platform.reports import workbook
from auction_platform.reports.tables import Table
from tests.reports.auctions import csv_rows, download, pdf_pages, pro_rata, table, unzipped
from tests.support.terms import lot

AWKWARD = ["=1+1", "<b>Ç", "'quoted", " @SUM(A1)", "#N/A", "Ł 電\x07\r\n_x0041_ &amp;"]


def sheets(run):
    return load_workbook(io.BytesIO(download(run, "report.xlsx")))


def sheet_rows(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=True)) for row in rows]


def test_the_dossier_has_every_bid_the_working_and_the_trades(world):
    files = unzipped(download(pro_rata(world)[0], "report.zip"))
    assert table(files, "bids", "round", "member", "outcome", "rank", "reasons") == [
        (1, "S1", "replaced", None, None),
        (1, "S1", "counted", 1, None),
        (1, "S2", "counted", 2, None),
        (1, "S3", "rejected", None, "price_above_opening"),
        (1, "S3", "counted", 3, None),
        (1, "S4", "counted", 4, None),
        (2, "S1", "counted", 1, None),
        (2, "S2", "counted", 2, None),
        (2, "S3", "counted", 3, None),
        (2, "S4", "default", 4, None),
    ]
    assert table(files, "exits", "member", "outcome", "price", "quantity")[-1] == ("S4", "default", "57.00", 5)
    assert table(files, "rounds", "opening_quantity", "closing_quantity", "excess") == [(175, 155, 55), (155, 80, -20)]
    working = ("member", "in_full", "claim", "all_claims", "shared", "truncated", "extra", "quantity")
    assert table(files, "awards", *working)[:2] == [("S1", 45, 25, 40, 10, 6, 0, 51), ("S2", 35, 15, 40, 10, 3, 1, 39)]
    assert table(files, "curves", "price", "supply")[-4:] == [
        ("54.00", 80),
        ("55.00", 90),
        ("56.00", 130),
        ("57.00", 155),
    ]
    assert table(files, "concentration", "winners", "largest_percent", "hhi") == [(3, "51.00", 51**2 + 39**2 + 10**2)]
    # 2040 has 8,784 hours, and only the CUR's account is physical.
    assert table(files, "trades", "member", "mwh", "value", "trading_fee", "delivery_fee")[2:] == [
        ("S3", 87_840, "4919040.00", "658.80", "0.00"),
        ("CUR", 878_400, "49190400.00", "6588.00", "878400.00"),
    ]


def test_the_workbook_has_the_dossiers_tables_with_numbers_as_numbers(world):
    run, _ = pro_rata(world)
    files, book = unzipped(download(run, "report.zip")), sheets(run)
    assert set(book.sheetnames) == {name.removesuffix(".csv") for name in files if name.endswith(".csv")}
    for sheet in book:
        assert list(next(sheet.values)) == list(json.loads(files[f"{sheet.title}.json"])["columns"])
        assert sheet.freeze_panes == "A2"
    trade = sheet_rows(book["trades"])[0]
    assert [trade[name] for name in ("member", "quantity", "price", "trading_rate")] == ["S1", 51, 56, 0.0075]
    assert trade["trade_date"].date() == date(2027, 3, 18)
    assert book["trades"].column_dimensions["A"].width > len(trade["id"])


def test_a_table_too_long_for_a_sheet_goes_on_in_another(monkeypatch):
    monkeypatch.setattr(workbook, "MAX_ROWS", 2)
    tables = {"bids": Table.of("bids", "rank:integer", ({"rank": rank} for rank in range(3)))}
    book = load_workbook(io.BytesIO(workbook.workbook(tables, practice=False)))
    assert {sheet.title: list(sheet.values)[1:] for sheet in book} == {"bids": [(0,), (1,)], "bids_2": [(2,)]}


def test_the_pdf_begins_with_the_summary_and_the_waivers(world):
    world.clock.shift(2 * 86_400)
    run = world.draft(real=True)
    run.post("operator", "announce", {"waiver": "Ordered at short notice"})
    run.until("submission").bid("S1", 0, {"58.00": 40})
    run.post("operator", "extend", {"reason": "A line was down", "seconds": 2})
    first, *others = pdf_pages(download(run.until("finished"), "report.pdf"))
    for words in ("Summary", "Ordered at short notice", "58.00", "351,360 MWh, worth 20,378,880.00 €", "10,000"):
        assert words in first
    for words in ("Supply and demand", "40 at 58.00", "40 × 40 ÷ 40 = 40 + 0", "A line was down", "18 Mar 2027"):
        assert words in " ".join([first, *others])
    assert "PRACTICE" not in first


def test_the_waivers_of_one_mishap_share_a_row_and_the_dossier_verifies(world, verify):
    run = world.open(lot(sellers={"S1": 5}), lot("FPB Q1-40", sellers={"S2": 5, "S3": 5, "S4": 5}), real=True)
    for member in ("S2", "S3", "S4"):
        run.do("operator", "correct-quantity", member=member, lot="FPB YR-40", quantity=5, reason="Our mail was down")
    first = pdf_pages(download(run.until("finished"), "report.pdf"))[0]
    assert "S2, S3, S4 operator Our mail was down" in first
    assert verify(download(run, "report.zip"))[0] == 0


def test_practice_is_marked_on_every_page_and_sheet(world):
    run, _ = pro_rata(world, real=False)
    pages = pdf_pages(download(run, "report.pdf"))
    assert len(pages) > 1
    assert all("PRACTICE" in page for page in pages)
    assert {sheet["A1"].value for sheet in sheets(run)} == {"PRACTICE"}
    assert table(unzipped(download(run, "report.zip")), "auction", "practice") == [(True,)]


def test_anyones_words_stay_text(world):
    sellers = [world.add_member(f"N{number}", name=name).code for number, name in enumerate(AWKWARD)]
    run = world.open(lot(sellers=dict.fromkeys(sellers, 10)), name="<b>Ç", conditions="line\n" * 190)
    run.post("operator", "cancel", {"reason": "=1+1" + "\n<i>" * 200})
    files = unzipped(download(run, "report.zip"))
    assert [name for (name,) in table(files, "participants", "name")][1:] == AWKWARD
    assert [row["name"] for row in csv_rows(files["participants.csv"])][1:] == [
        *("'=1+1", "<b>Ç", "''quoted", "' @SUM(A1)"),
        *AWKWARD[4:],
    ]
    cells = sheets(run)["participants"]["C"][2:]
    assert [(unescape(cell.value), cell.data_type) for cell in cells] == [(name, "s") for name in AWKWARD]
    printed = " ".join(pdf_pages(download(run, "report.pdf")))
    for words in ("=1+1", "<b>Ç", "Ł [U+96FB][U+0007]", "_x0041_ &amp;"):
        assert words in printed
    assert printed.rpartition("Interventions")[2].count("<i>") == 200
    assert "&lt;b&gt;Ç" in world.browser("regulator").get("/reports/").text
    Member.objects.filter(code="N0").update(name="<b>Ç")
    assert "N0 · <b>Ç" in pdf_pages(download(run, "confirmation.pdf", "N0"))[0]


@pytest.mark.parametrize("model", ["clock", "single_round"])
def test_every_document_can_be_made_in_every_status(world, model):
    run = world.draft(real=True, model=model)

    def status_printed():
        assert sheets(run)["auction"]["F2"].value == run.row.status
        return re.search(r"Status (\w+)", pdf_pages(download(run, "report.pdf"))[0])[1]

    assert status_printed() == "Draft"
    run.post("operator", "announce")
    assert status_printed() == "Announced"
    run.until("submission").post("operator", "suspend", {"reason": "A fault"})
    assert status_printed() == "Suspended"
    run.post("operator", "resume", {"reason": "Mended"})
    run.until("provisional_results")
    assert status_printed() == "Running"
    run.until("finished")
    assert status_printed() == "Finished"


def test_the_formats_page_names_every_file_and_column(world):
    files = unzipped(download(world.draft(), "report.zip"))
    page = (Path(__file__).parents[2] / "docs" / "formats.md").read_text(encoding="utf-8")
    for name in (name for name in files if name.endswith(".csv")):
        described = re.search(rf"^\| `{name.removesuffix('.csv')}` \|.*", page.partition("## Tables")[2], re.MULTILINE)
        for column in files[name].decode("utf-8-sig").splitlines()[0].split(","):
            assert f"`{column}`" in described[0], (name, column)
