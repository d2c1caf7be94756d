import io
import json

from openpyxl import load_workbook

from tests.reports.auctions import download, pdf_pages, table, unzipped
from tests.support.terms import lot

SELLERS = {"S1": 900_000, "S2": 900_000}


def opened(world):
    return world.open(lot(demand={"CUR": 900_000}, sellers=SELLERS), supervised=True)


def everything(run):
    book = load_workbook(io.BytesIO(download(run, "report.xlsx")))
    files = unzipped(download(run, "report.zip"))
    return str([files, [list(sheet.values) for sheet in book], pdf_pages(download(run, "report.pdf"))])


def outlines(run):
    lines = map(json.loads, unzipped(download(run, "report.zip"))["journal.jsonl"].splitlines())
    return [line for line in lines if line["action"] == "bid"]


def test_no_report_shows_a_bid_until_submission_has_closed(world, verify):
    run = opened(world)
    accepted = run.bid("S1", 876_543, {"58.37": 23_457}).json()["receipt"]
    rejected = run.bid("S2", 0, {"61.93": 450_000, "62.93": 450_000}).json()["receipt"]
    run.bid("S2", 0, {"55.71": 900_000}, round=2)
    secrets = ("58.37", "876543", "61.93", accepted["signature"], rejected["signature"])
    shown = everything(run)
    assert [secret for secret in (*secrets, "55.71") if f'"{secret}' in shown or f" {secret}," in shown] == []
    second = outlines(run)[1]
    assert (second["salt"], second["content"]) == (None, None)
    assert second["outline"]["receipt"] == {
        **{name: rejected[name] for name in ("id", "member", "contract", "round", "arrived_at", "status")},
        "reasons": [{"code": "price_above_opening", "rule": "Circular 01/2019 §43c"}],
    }
    dossier = download(run, "report.zip")
    assert table(unzipped(dossier), "bids", "sealed", "closing_quantity", "exit_quantity") == [(True, None, None)] * 3
    code, said = verify(dossier, accepted)
    assert (code, "Sealed: 3 withheld" in said, "whose content is sealed" in said) == (0, True, True)

    shown = everything(run.until("post_validation"))
    assert [secret for secret in secrets if f'"{secret}' not in shown and f" {secret}," not in shown] == []
    assert '"55.71' not in shown  # it was sent for round 2
    assert "Sealed: 1 withheld" in verify(download(run, "report.zip"))[1]
    assert '"55.71' in everything(run.until("finished"))


def test_a_suspension_unseals_nothing_and_a_complaint_its_one_bid(world, verify):
    run = opened(world)
    first = run.bid("S1", 0, {"61.93": 900_000}).json()["receipt"]
    run.bid("S1", 0, {"62.93": 900_000})
    run.post("S1", "complaints", {"bid": first["id"]})
    run.post("operator", "suspend", {"reason": "A fault"})
    dossier = download(run, "report.zip")
    assert table(unzipped(dossier), "exits", "price") == [("61.93",)]
    assert "Sealed: 1 withheld" in verify(dossier)[1]
