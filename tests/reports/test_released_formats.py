"""Sample auctions as each format wrote them. These files are never made again: they must verify for ever."""

from pathlib import Path

import pytest

from tests.support.site import run_command


@pytest.mark.parametrize("kind", ["cur", "call"])
def test_format_1_still_verifies(kind):
    words = (f"{kind}.zip", "--receipt", f"{kind}-receipts.json", "--public-key", "public-key.pem")
    done = run_command("verify", *words, cwd=Path(__file__).with_name("format_1"))
    assert (done.returncode, done.stdout.splitlines()[-1][:28]) == (0, "Sound. The auction has ended"), done.stderr
