"""Steps and checks that the tests of a CUR auction's procedure share."""

import io
from zipfile import ZipFile

from auction_platform.reports.archive import Archive
from auction_platform.reports.verifier import verify_dossier
from tests.reports.auctions import download, pdf_pages
from tests.support.terms import YEAR

WHY = {"reason": "A sample reason"}


def bid_id(answer):
    return answer.json()["receipt"]["id"]


def complain(run, who, answer, **fields):
    return run.post(who, "complaints", {"bid": bid_id(answer), **fields})


def correct(run, member, quantity):
    return run.do("operator", "correct-quantity", member=member, lot=YEAR, quantity=quantity, reason="We mistyped it")


def decide(run, answer, decision):
    return run.form("operator", "decide-complaint", bid_id(answer))(decision=decision, reason="We have looked")


def first_page(run):
    return pdf_pages(download(run, "report.pdf"))[0]


def assert_verifies(run):
    """`verify_dossier` raises at the first fault."""
    assert list(verify_dossier(Archive(ZipFile(io.BytesIO(download(run, "report.zip")))), None, []))


def assert_refused(run, who, route, body, code):
    """With its reasons and their paragraph, and with nothing changed."""
    before = run.journal()
    answer = run.post(who, route, body)
    assert (answer.status_code, answer.json().get("code")) == (409, code), answer.content
    assert all("§" in reason["rule"] and reason["message"] for reason in answer.json()["reasons"])
    assert run.journal() == before
