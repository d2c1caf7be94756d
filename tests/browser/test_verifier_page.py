"""/verify/, saved to disk and with no network, against `verify` on the same files."""

import json
import re
from dataclasses import replace
from itertools import count
from random import Random

import pytest
from django.test import Client
from playwright.sync_api import expect

from auction_platform.journal.keys import published_keys, signing_key
from auction_platform.reports.dossier import dossier
from auction_platform.reports.downloads import overseers_record
from auction_platform.reports.kinds import all_tables
from tests.reports.alterations import alterations
from tests.reports.auctions import download, pro_rata, unzipped
from tests.reports.conftest import verify  # noqa: F401
from tests.reports.histories import (
    CUR_HISTORIES,
    amended_auction,
    clock_auction,
    closed_call,
    each_history,
    random_histories,
    still_sealed,
)
from tests.reports.test_example_dossiers import KEY, as_finder_zips, example, zipped_again
from tests.reports.test_forgeries import REBUILDS, chained_again, rebuilt, signed_again
from tests.support.accessibility import assert_accessible
from tests.support.terms import YEAR

# The forgeries that the page says it leaves to `verify`: of admission, and of the trades.
LEFT_TO_VERIFY = ("no result calls for the trade", "on S2-F", "has trading_fee", "has dates that", "is missing")
# Told by the page at once, where Playwright's own waiting would poll ever more slowly.
OUTCOME = """new Promise((resolve) => {
  const shown = document.getElementById("outcome");
  const isDone = () => /sound|unreadable/.test(shown.dataset.outcome);
  const look = () => isDone() && resolve([shown.dataset.outcome, shown.innerText]);
  new MutationObserver(look).observe(shown, { childList: true });
  look();
})"""


@pytest.fixture
def database_beside_browser(monkeypatch):
    """Playwright keeps an event loop in this thread, and only this test's own queries use the connection."""
    monkeypatch.setenv("DJANGO_ALLOW_ASYNC_UNSAFE", "true")


@pytest.fixture
def page(django_db_setup, database_beside_browser, world, new_page, tmp_path):
    (tmp_path / "verify.html").write_bytes(Client().get("/verify/").content)
    page = new_page(offline=True)
    page.goto((tmp_path / "verify.html").as_uri())
    page.on("request", lambda request: pytest.fail(f"The page asked for {request.url}."))
    return page


def drop(page, *files):
    """The outcome, and its sentence."""
    page.evaluate("document.getElementById('again').click()")
    contents = [file if isinstance(file, bytes) else json.dumps(file).encode() for file in files]
    named = [{"name": f"file-{n}", "mimeType": "", "buffer": content} for n, content in zip(count(1), contents)]
    page.locator("#chooser").set_input_files(named)
    return tuple(page.evaluate(OUTCOME))


def as_the_page_says(exit_code):
    return {0: "sound", 1: "not-sound"}[exit_code]


def test_it_agrees_on_the_examples(page, verify):  # noqa: F811
    for name, words in {
        "honest-corrected.zip": "has ended",
        "honest-suspended.zip": "has ended",
        "cut-before-the-result.zip": "has not ended",
        "altered-closing-price.zip": "a price that nobody announced or entered",
        "altered-no-confirmations.zip": "went on unconfirmed",
        "altered-stamp-after-entry.zip": "arrived after it was stored",
    }.items():
        outcome, sentence = drop(page, example(name), KEY)
        assert (outcome, words in sentence) == (as_the_page_says(verify(example(name))[0]), True), (name, sentence)
    outcome, sentence = drop(page, example("history-a-S2.json"), example("history-b-S3.json"), KEY)
    assert (outcome, "two histories" in sentence) == ("not-sound", True)
    assert drop(page, example("invented-bid.zip"), example("history-a-S2.json"))[0] == "not-sound"
    assert drop(page, zipped_again(as_finder_zips(unzipped(example("honest-corrected.zip")))))[0] == "sound"
    assert drop(page, example("invented-bid.zip"), example("invented-bid-S2.json"))[0] == "sound"
    expect(page.locator("#lines")).to_contain_text("The bid that counted for S2 in round 1 of FPB YR-28 is not in its")
    expect(page.locator("#lines")).to_contain_text("came with the files, and is not one that this page knows")
    expect(page.locator("#lots tr")).to_have_text([re.compile(r"FPB YR-28Final55\.00100S1\s70 · S3\s10 · S4\s20CUR")])
    assert_accessible(page)


def test_it_accuses_no_honest_auction_and_finds_the_same_results(page, world, verify):  # noqa: F811
    for run in each_history(world, [*CUR_HISTORIES, amended_auction, still_sealed, closed_call, *random_histories(3)]):
        files = [json.loads(download(run, "receipts.json", member)) for member in ("S1", "S2", "CUR")]
        held = [file for file in files if file["receipts"] or file["checkpoints"]]
        content = download(run, "report.zip")
        outcome, sentence = drop(page, content, *held)
        assert outcome == "sound", sentence
        code, output = verify(content, *held)
        assert (code, "ATTENTION" in output) == (0, False), output
        last_line = output.splitlines()[-1]
        rows = [row.locator("th, td").all_inner_texts() for row in page.locator("#lots tr").all()]
        shown = [f"{contract}: {quantity} at {price}" for contract, _, price, quantity, *_ in rows if "." in price]
        assert run.row.kind == "call" or shown == re.findall(r"FPB [\w-]+: \d+ at \d+\.\d\d", last_line)


def test_it_follows_an_amended_notice_and_a_backup_bid(page, world):
    run = world.announced(backup_bids=True)
    run.do("operator", "amend-notice", price_0="56.00", quantity_0=30, reason="A sample")
    run.do(
        "operator", "enter-quantity", member="S1", lot=YEAR, side="sell", quantity=30, received_at="2027-03-15T09:00"
    )
    run.do("operator", "enter-closing-prices", price_0="53.00")
    code = run.form("S1", "backup-codes")().context["codes"][0]
    run.until("submission").do("operator", "backup-bid", member="S1", code=code, exits_0="30 @ 55")
    outcome, sentence = drop(page, download(run.until("finished"), "report.zip"))
    assert outcome == "sound", sentence
    expect(page.locator("#lots tr")).to_contain_text("55.00")


def test_it_refuses_the_forgeries_that_it_says_it_checks(page, world):
    run, answers = pro_rata(world)
    for fault, edit in REBUILDS.items():
        due = "sound" if fault.startswith(LEFT_TO_VERIFY) else "not-sound"
        assert drop(page, rebuilt(run, edit))[0] == due, fault
    content, file = download(run, "report.zip"), json.loads(download(run, "receipts.json", "S1"))
    assert drop(page, content, file, Client().get("/results.json").content)[0] == "sound"
    statement = file["statements"][1]
    retold = signed_again({**statement, "lots": [{**statement["lots"][0], "awarded": 52}]}, signing_key())
    files = unzipped(content)
    for forged, words in (
        ((content, retold), "the journal does not bear out"),
        (({**answers[0]["receipt"], "member": "S2"},), "does not match its signature"),
        ((content, KEY), "unknown key"),
        ((zipped_again({**files, "awards.csv": b""}),), "awards.csv has been changed"),
        ((zipped_again({**files, "<b>note</b>": b""}),), "b> is in the zip and not in the manifest"),
    ):
        outcome, sentence = drop(page, *forged)
        assert (outcome, words in sentence) == ("not-sound", True), sentence


def test_it_refuses_nothing_that_verify_lets_by(page, world, verify):  # noqa: F811
    record, chance, refused = overseers_record(clock_auction(world).row), Random(3), 0
    for kind, entries in chance.sample(list(alterations(record.entries, chance)), 30):
        forged = chained_again(replace(record, entries=entries), signing_key())
        try:
            content = dossier(forged, all_tables(forged), signing_key(), published_keys())
        except (LookupError, ValueError):
            continue  # not even its tables can be made
        if drop(page, content)[0] == "not-sound":
            refused += 1
            assert verify(content)[0] == 1, kind
    assert refused > 5


def test_a_file_that_is_no_dossier_gets_a_sentence(page):
    whole = example("honest-corrected.zip")
    for files, words in (
        ([b"%PDF-1.4"], "file-1 is not a dossier, a member's signed file or a public key."),
        ([b""], "is not a dossier"),
        ([b"null"], "is not a dossier"),
        ([zipped_again({"sheet.xml": b""})], "it has no manifest"),
        ([whole[:9000]], "damaged or cut short"),
        ([whole, whole], "one dossier at a time"),
        ([KEY], "Now add a dossier"),
        ([example("history-a-S2.json")], "Add the public-key.pem of their site"),
    ):
        outcome, sentence = drop(page, *files)
        assert (outcome, words in sentence) == ("unreadable", True), sentence
