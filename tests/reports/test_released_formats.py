"""Sample auctions as each format wrote them. These files are never made again: they must verify for ever."""

from pathlib import Path

import pytest

from tests.support.site import run_command


@pytest.mark.parametrize("kind", ["cur", "call"])
def test_format_1_still_verifies(kind):
    words = (f"{kind}.zip", "--receipt", f"{kind}-receipts.json", "--public-key", "public-key.pem")
    done = run_command("verify", *words, cwd=Path(__file__).with_name("format_1"))
    assert (done.returncode, done.stdout.splitlines()[-1][:28]) == (0, "Sound. The auction has ended"), done.stderr


@pytest.mark.parametrize(
    ("name", "conclusion"),
    [("interrupted-block", "FPB YR-28: 24 at 50.10"), ("cancelled-volume", "FPB YR-28: cancelled")],
)
def test_interrupted_calls_verify_under_the_first_edition(verify, name, conclusion):
    """The block opened hours late, and each of its further draws stands before the entry that it belongs to."""
    code, words = verify((Path(__file__).with_name("format_1") / f"{name}.zip").read_bytes())
    assert (code, "edition 1" in words, conclusion in words) == (0, True, True), words
