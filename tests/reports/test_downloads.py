"""Who may download what, and what a member and the public get."""

import json

from django.db import connection
from django.test import Client
from drf_spectacular.drainage import GENERATOR_STATS
from drf_spectacular.generators import SchemaGenerator

from auction_platform.auctions.changes import auction_changed
from auction_platform.market.models import Trade
from auction_platform.reports import api
from tests.reports.auctions import csv_rows, download, pdf_pages, pro_rata, table, unzipped
from tests.support.terms import QUARTER, YEAR, lot

OVERSEERS = ("report.zip", "report.xlsx", "report.pdf", "trades.csv")
MEMBERS = ("confirmation.pdf", "bids.csv", "receipts.json")


def test_who_may_download_and_that_each_download_is_recorded(world):
    run = world.open()
    expected = {
        None: (401, 401),
        "S3": (404, 404),
        "S1": (403, 200),
        "operator": (200, 403),
        "regulator": (200, 403),
    }
    allowed = []
    for who, statuses in expected.items():
        for documents, status in zip((OVERSEERS, MEMBERS), statuses, strict=True):
            for document in documents:
                answer = world.api(who, "GET", f"auctions/{run.id}/{document}", headers={"Accept": "image/png"})
                assert answer.status_code == status, (who, document)
                allowed += [(who, document)] if status == 200 else []
    by_cookie = run.page("regulator", "api-report-zip")
    assert by_cookie["Content-Disposition"] == f'attachment; filename="practice-{str(run.id)[:8]}-report.zip"'
    assert table(unzipped(by_cookie.content), "downloads", "actor", "document") == [
        *allowed,
        ("regulator", "report.zip"),
    ]


def test_a_download_pushes_to_no_member_and_builds_outside_the_lock(
    world, monkeypatch, django_capture_on_commit_callbacks
):
    run, told, depths = world.open(), [], []
    build = api.all_tables

    def listen(members, **news):
        told.append(members)

    monkeypatch.setattr(api, "all_tables", lambda record: depths.append(len(connection.atomic_blocks)) or build(record))
    auction_changed.connect(listen)
    with django_capture_on_commit_callbacks(execute=True):
        download(run, "report.zip")
    auction_changed.disconnect(listen)
    assert (told, depths) == ([], [len(connection.atomic_blocks)])


def test_the_schema_describes_each_document_without_warnings():
    GENERATOR_STATS.reset()
    paths = SchemaGenerator().get_schema(public=True)["paths"]
    assert not GENERATOR_STATS
    for document in (*OVERSEERS, *MEMBERS):
        (media_type,) = paths[f"/api/v1/auctions/{{id}}/{document}"]["get"]["responses"]["200"]["content"]
        assert api.CONTENT_TYPES[document.partition(".")[2]].startswith(media_type)


def test_a_member_gets_its_own_trades_bids_and_receipts(world, verify):
    run, answers = pro_rata(world)
    (page,) = pdf_pages(download(run, "confirmation.pdf", "S3"))
    for words in ("S3-F", "87,840", "4,919,040.00", "658.80 €", "18 Mar 2027"):
        assert words in page
    assert not any(rival in page for rival in ("S1", "S2", "S4"))
    rows = csv_rows(download(run, "bids.csv", "S3"))
    assert [(row["round"], row["status"], row["part"], row["price"], row["quantity"]) for row in rows] == [
        ("1", "rejected", "closing", "", "30"),
        ("1", "rejected", "exit", "60.01", "10"),
        ("1", "accepted", "closing", "", "30"),
        ("1", "accepted", "exit", "60.00", "10"),
        ("2", "accepted", "closing", "", "10"),
        ("2", "accepted", "exit", "57.00", "20"),
    ]
    held = download(run, "receipts.json", "S3")
    assert json.loads(held)["receipts"] == [one["receipt"] for one in answers if one["receipt"]["member"] == "S3"]
    code, said = verify(download(run, "report.zip"), held)
    assert (code, said.count("is genuine, and is entry")) == (0, 6)
    # It may know of the auction, and not of its rounds.
    outsider = json.loads(download(run, "receipts.json", "R1"))
    assert (outsider["receipts"], outsider["checkpoints"]) == ([], [])


def test_a_members_documents_do_not_move_when_rivals_act(world):
    world.add_member("s1")
    run = world.open(real=True)
    run.bid("S1", 40)
    before = [download(run, document, "S1") for document in MEMBERS]
    run.bid("S2", 40)
    run.bid("s1", 40)
    download(run, "bids.csv", "S2")
    assert [download(run, document, "S1") for document in MEMBERS] == before


def test_a_member_cannot_flood_the_journal_with_downloads(world):
    run = world.announced()
    statuses = [world.api("S1", "GET", f"auctions/{run.id}/bids.csv").status_code for _ in range(61)]
    assert (statuses, len(run.journal("downloaded"))) == ([200] * 60 + [429], 60)
    download(run, "bids.csv", "S2")
    world.clock.shift(60)
    download(run, "bids.csv", "S1")


def test_the_operator_exports_trades_and_cannot_change_them(world):
    run, _ = pro_rata(world)
    rows = csv_rows(download(run, "trades.csv", "operator"))
    assert [(row["account"], row["side"], row["quantity"], row["price"]) for row in rows] == [
        ("CUR-F", "buy", "100", "56.00"),
        ("S1-F", "sell", "51", "56.00"),
        ("S2-F", "sell", "39", "56.00"),
        ("S3-F", "sell", "10", "56.00"),
    ]
    console, one = world.browser("operator"), f"/admin/market/trade/{Trade.objects.first().pk}"
    listed = console.get("/admin/market/trade/").text
    assert ("49,190,400.00" in listed, f"{run.id}/trades.csv" in listed) == (True, True)
    assert console.get(f"{one}/change/").status_code == 200
    for path in (f"{one}/change/", f"{one}/delete/", "/admin/market/trade/add/"):
        assert console.post(path, {"post": "yes"}).status_code == 403


def test_the_regulators_page_lists_auctions_and_downloads(world):
    run = world.open()
    download(run, "bids.csv", "S2")
    page = world.browser("regulator").get("/reports/?page=x").text
    assert all(f"{run.id}/report.{ending}" in page for ending in ("zip", "xlsx", "pdf"))
    assert "<td>S2 · S2</td><td>bids.csv</td>" in page
    assert [world.browser(who).get("/reports/").status_code for who in ("operator", "S1", None)] == [200, 403, 302]


def test_the_public_gets_only_final_lots_of_real_auctions_that_have_ended(world):
    def published():
        return table({"results.json": Client().get("/results.json").content}, "results", "contract", "price", "mwh")

    practice = world.open()
    practice.bid("S1", 0, {"59.00": 40})
    practice.until("finished")
    run = world.open(lot(), lot(QUARTER), lot("FPB Q2-40"), real=True, name="=1+1<b>Ç")
    run.bid("S1", 0, {"58.00": 40})
    for seller in ("S1", "S2"):
        run.bid(seller, 40, contract=QUARTER)
    run.until("submission", 2)
    assert (published(), "No auction has ended" in Client().get("/results/").text) == ([], True)
    run.post("operator", "cancel", {"reason": "Ordered"})
    assert published() == [(YEAR, "58.00", 40 * 8784), ("FPB Q2-40", None, 0)]
    page, listed = Client().get("/results/").text, Client().get("/results.csv").content
    assert ("=1+1&lt;b&gt;Ç" in page, page.count("<circle")) == (True, 1)
    assert [(row["date"], row["name"]) for row in csv_rows(listed)] == [("2027-03-18", "'=1+1<b>Ç")] * 2
    assert not any(name in page + listed.decode() for name in ("S1", "S2", "Sample"))
