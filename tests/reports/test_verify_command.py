import io
import json
import subprocess
import sys
from random import Random
from zipfile import ZIP_BZIP2, ZIP_DEFLATED, ZipFile

import pytest
from django.test import Client

from auction_platform.journal.keys import rotate_signing_key
from tests.reports.auctions import download, pro_rata, unzipped
from tests.support.site import clean_environment, run_command


def site_keys():
    return Client().get("/public-key.pem").content


def zip_of(files, method=ZIP_DEFLATED):
    output = io.BytesIO()
    with ZipFile(output, "w", method) as archive:
        for name, content in files:
            archive.writestr(name, content)
    return output.getvalue()


def test_it_runs_in_an_empty_folder_without_django_and_leaves_nothing(world, tmp_path):
    run, answers = pro_rata(world)
    (tmp_path / "report.zip").write_bytes(download(run, "report.zip"))
    script = "import sys; sys.modules['django'] = None; from auction_platform.cli import main; sys.exit(main())"
    done = subprocess.run(
        [sys.executable, "-c", script, "verify", "report.zip"],
        cwd=tmp_path,
        env=clean_environment(HOME=str(tmp_path), PYTHONIOENCODING="ascii"),
        capture_output=True,
        text=True,
    )
    assert (done.returncode, done.stderr) == (0, "")
    assert f"{answers[0]['receipt']['key']}. It came from the dossier" in done.stdout
    assert [path.name for path in tmp_path.iterdir()] == ["report.zip"]


def test_a_receipt_verifies_however_it_was_saved(world, verify):
    answer = world.open().bid("S1", 30, {"58.00": 10}).json()
    text = json.dumps(dict(reversed(answer["receipt"].items())), indent=4)
    saved = [answer, [answer["receipt"]], *(text.encode(way) for way in ("utf-8-sig", "utf-16", "utf-16-be"))]
    code, said = verify(None, *saved, key=site_keys().decode().replace("\n", "\r\n").encode("utf-16"))
    assert (code, said.count("is genuine")) == (0, 5)


def test_a_changed_or_foreign_receipt_is_not_sound(world, verify):
    run, other = world.open(), world.open()
    receipt = other.bid("S1", 30, {"58.00": 10}).json()["receipt"]
    for held, fault in (
        ({**receipt, "member": "S2"}, "does not match its signature"),
        ({**receipt, "key": "\x1b[2J\nSound."}, "unknown key, ?[2J?Sound."),
        ({"receipts": []}, "holds no receipt"),
        ([7], "not a receipt or checkpoint"),
    ):
        code, said = verify(None, held, key=site_keys())
        assert (code, fault in said) == (1, True), said
    code, said = verify(download(run, "report.zip"), receipt)
    assert (code, "belongs to another auction" in said) == (1, True)


def test_old_receipts_verify_after_a_rotation(world, verify):
    run = world.open()
    old, old_keys = run.bid("S1", 40).json(), site_keys()
    rotate_signing_key()
    new = run.bid("S2", 40).json()
    assert old["receipt"]["key"] != new["receipt"]["key"]
    assert verify(download(run.until("finished"), "report.zip"), old, new, key=site_keys())[0] == 0
    assert (verify(None, old, key=old_keys)[0], verify(None, new, key=old_keys)[0]) == (0, 1)


@pytest.mark.parametrize(
    ("make", "fault"),
    [
        (lambda: b"", "not a zip file"),
        (lambda: zip_of([("a", "b")])[:-9], "damaged or cut short"),
        (lambda: zip_of([]), "public-keys.pem is missing"),
        (lambda: zip_of([("journal.jsonl", bytes(40 * 2**20))]), "would unpack to 40 MB"),
        (lambda: zip_of((str(name), "") for name in range(300)), "more than 200 files"),
        (lambda: zip_of((f"{name:0200}", "") for name in range(5000)), "more than 200 files"),
        (lambda: zip_of([("public-keys.pem", "x")], ZIP_BZIP2), "other than deflate"),
        (lambda: zip_of([("public-keys.pem", "x" * 600_000)]), "larger than it can be"),
        (lambda: zip_of([("a1", ""), ("a2", "")]).replace(b"a2", b"a1"), "two files of one name"),
        (lambda: zip_of([("public-keys.pem", "words")], 0).replace(b"words", b"Words"), "public-keys.pem is damaged"),
    ],
)
def test_a_broken_zip_is_refused(verify, make, fault):
    code, said = verify(make())
    assert (code, fault in said, len(said.splitlines())) == (1, True, 1), said


def test_an_oversized_zip_is_refused_unread(tmp_path):
    with (tmp_path / "large.zip").open("wb") as file:
        file.truncate(501 * 2**20)
    done = run_command("verify", tmp_path / "large.zip")
    assert (done.returncode, "larger than the limit of 500 MB" in done.stdout) == (1, True)


def test_bad_usage_and_unreadable_files_exit_2(verify, tmp_path):
    for (code, said), words in (
        (verify(), "give a dossier"),
        (verify(None, {}), "need --public-key"),
        (verify(None, {}, key=b"no key"), "key.pem: not an Ed25519 public key"),
        (verify(b"", b"{"), "held-0.json: line 1, column 2: not JSON"),
    ):
        assert (code, words in said) == (2, True), said
    done = run_command("verify", tmp_path / "none.zip")
    assert (done.returncode, "none.zip: No such file" in done.stderr) == (2, True)


def test_no_damaged_byte_gives_a_traceback_or_passes_changed_content(world, verify):
    dossier, random = download(world.draft(), "report.zip"), Random(1)
    directory = dossier.index(b"PK\x01\x02")
    for _ in range(300):
        damaged = bytearray(dossier)
        damaged[random.randrange(random.choice((0, directory)), len(dossier))] ^= 1 << random.randrange(8)
        code, said = verify(bytes(damaged))
        # Some bytes of a zip, such as a file's date, say nothing of its content.
        assert "NOT SOUND" in said if code else unzipped(damaged) == unzipped(dossier)
