"""Auctions to report on, and their downloads as a reader gets them."""

import csv
import io
import json
from decimal import Decimal
from zipfile import ZipFile

from pypdf import PdfReader

from auction_platform.market.models import Fees, TradingAccount
from tests.support.terms import lot


def pro_rata(world, **fields):
    """It clears at 56.00 in round 2: S1 sells 51, S2 39 and S3 10. Returns the run and its bids' answers.

    90 are offered below 56.00. The other 10, over claims of 25 and 15, are 6 and 3, and the smaller gets the last.
    """
    Fees.objects.create(pk=1, trading_rate=Decimal("0.0075"), clearing_rate=Decimal("0.005"), delivery_rate=1)
    TradingAccount.objects.filter(member__code="CUR").update(settlement="physical")
    sellers = {"S1": 70, "S2": 60, "S3": 40, "S4": 5}
    run = world.open(lot(demand={"CUR": 100}, sellers=sellers), **{"real": True, **fields})
    answers = [
        run.bid("S1", 60, {"59.00": 10}),
        run.bid("S1", 70),
        run.bid("S2", 50, {"58.50": 10}),
        run.bid("S3", 30, {"60.01": 10}),
        run.bid("S3", 30, {"60.00": 10}),
        run.bid("S4", 5),
    ]
    run.until("submission", 2)
    answers += [
        run.bid("S1", 45, {"56.00": 25}),
        run.bid("S2", 25, {"56.00": 15, "55.00": 10}),
        run.bid("S3", 10, {"57.00": 20}),
    ]
    return run.until("finished"), [answer.json() for answer in answers]


def download(run, document, who="regulator"):
    answer = run.world.api(who, "GET", f"auctions/{run.id}/{document}")
    assert answer.status_code == 200, answer.content
    return answer.content


def unzipped(content):
    with ZipFile(io.BytesIO(content)) as archive:
        return {name: archive.read(name) for name in archive.namelist()}


def table(files, name, *columns):
    return [tuple(row[column] for column in columns) for row in json.loads(files[f"{name}.json"])["rows"]]


def csv_rows(content):
    return list(csv.DictReader(io.StringIO(content.decode("utf-8-sig"), newline="")))


def pdf_pages(content):
    return [" ".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(content)).pages]
