"""Records that the first release made. Some were altered, and signed again with that site's key."""

import io
import json
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

import pytest

from tests.reports.auctions import unzipped

EXAMPLES = Path(__file__).with_name("examples")
KEY = (EXAMPLES / "public-key.pem").read_bytes()
APPLE_DOUBLE = b"\0\5\26\7"


def example(name):
    return (EXAMPLES / name).read_bytes()


def zipped_again(files):
    output = io.BytesIO()
    with ZipFile(output, "w", ZIP_DEFLATED) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return output.getvalue()


def as_finder_zips(files, folder="report 2/"):
    inside = {folder + name: content for name, content in files.items()}
    shadows = {f"__MACOSX/{folder}._{name}": APPLE_DOUBLE for name in files}
    return {folder: b"", f"{folder}.DS_Store": b"\0", **inside, "__MACOSX/": b"", **shadows}


@pytest.mark.parametrize("name", ["honest-corrected.zip", "honest-suspended.zip", "cut-before-the-result.zip"])
def test_a_record_that_keeps_the_rules_is_sound(verify, name):
    code, output = verify(example(name), key=KEY)
    assert code == 0, output


@pytest.mark.parametrize(
    ("name", "fault"),
    [
        ("altered-closing-price.zip", "which nobody announced or entered"),
        ("altered-no-confirmations.zip", "a supervised round went on unconfirmed"),
        ("altered-stamp-after-entry.zip", "arrived after it was stored"),
    ],
)
def test_a_record_that_breaks_the_procedure_is_not(verify, name, fault):
    code, output = verify(example(name), key=KEY)
    assert (code, fault in output.splitlines()[-1]) == (1, True), output


def test_the_last_line_says_what_was_established(verify):
    def last_line(name):
        return verify(example(name), key=KEY)[1].splitlines()[-1]

    # 70 at 50.00 and 20 at 52.00 leave 10 of the 100 to the offer at 55.00.
    assert last_line("invented-bid.zip").startswith("Sound. The practice auction has ended. FPB YR-28: 100 at 55.00. ")
    assert "could not take bids. (2 times.)" in last_line("invented-bid.zip")
    assert "has not ended" in last_line("cut-before-the-result.zip")
    assert "suspended" in last_line("honest-suspended.zip")
    assert "corrected" in last_line("honest-corrected.zip")


def test_an_invented_bid_is_sound_and_shows_against_the_members_file(verify):
    own, invented = "930cbe87-bf02-4af6-b8d4-1bf4de366efd", "45914d48-e344-41b7-bcfc-b5a5b6a3fd74"
    file = json.loads(example("invented-bid-S2.json"))
    for held in (file, file["receipts"][0]):
        code, output = verify(example("invented-bid.zip"), held, key=KEY)
        assert code == 0
        assert f"S2's bid {own} did not count in round 1 of FPB YR-28." in output
        assert f"The bid which did, {invented}, is not in S2's file." in output
    code, output = verify(example("invented-bid.zip"), {**file, "receipts": []}, key=KEY)
    assert (code, f"The bid which counted for S2 in round 1 of FPB YR-28, {invented}, is not" in output) == (0, True)
    assert "ATTENTION" not in verify(example("invented-bid.zip"), key=KEY)[1]


def test_two_members_files_expose_two_histories_with_no_dossier(verify):
    first, second = example("history-a-S2.json"), example("history-b-S3.json")
    assert (verify(None, first, key=KEY)[0], verify(None, second, key=KEY)[0]) == (0, 0)
    assert verify(None, second, example("invented-bid-S2.json"), key=KEY)[0] == 0  # the same history
    code, output = verify(None, first, second, key=KEY)
    last = output.splitlines()[-1]
    assert (code, "the site signed two histories" in last) == (1, True)
    assert all(words in last for words in ("held-0.json", "held-1.json", "the results of round 1"))


@pytest.mark.parametrize(
    "repack",
    [
        as_finder_zips,
        lambda files: {f"Downloads/report/{name}": content for name, content in files.items()},
        lambda files: {f"report\\{name}": content for name, content in files.items()},
        lambda files: {".DS_Store": b"\0", "__MACOSX/._manifest.json": APPLE_DOUBLE, **files},
    ],
)
def test_a_dossier_that_was_zipped_again_verifies(verify, repack):
    code, output = verify(zipped_again(repack(unzipped(example("honest-corrected.zip")))), key=KEY)
    assert code == 0, output


@pytest.mark.parametrize(
    ("extra", "named"),
    [
        ("report 2/notes.txt", "notes.txt is in the zip"),
        ("report 2/old/manifest.json", "old/manifest.json is in the zip"),
        ("awards.csv", "awards.csv (outside report 2/) is in the zip"),
    ],
)
def test_any_other_extra_file_is_named(verify, extra, named):
    files = as_finder_zips(unzipped(example("honest-corrected.zip")))
    code, output = verify(zipped_again({**files, extra: b"!"}), key=KEY)
    assert (code, named in output) == (1, True), output


def test_a_journal_that_was_edited_by_hand_is_refused_with_the_entrys_number(verify):
    files = unzipped(example("honest-corrected.zip"))
    lines = files["journal.jsonl"].splitlines(keepends=True)
    lines[6] = lines[6][:40] + b"\n"
    code, output = verify(zipped_again({**files, "journal.jsonl": b"".join(lines)}))
    assert (code, "journal.jsonl has been changed: journal.jsonl, entry 7: " in output) == (1, True), output
