import json
import subprocess
import sys

from tests.support.site import ROOT, clean_environment
from tests.support.terms import YEAR


def test_the_example_script_bids_its_curve_through_an_auction(site, tmp_path):
    curve = tmp_path / "curve.csv"
    curve.write_text(f"contract,price,quantity\n{YEAR},58.50,10\n{YEAR},55.25,10\n{YEAR},49.90,20\n")
    run = site.announce(seconds=(0, 8, 0, 0, 0, 0))
    command = [sys.executable, "-I", "-S", ROOT / "docs/examples/bid.py", site.url, run.id, YEAR, curve]
    environment = clean_environment(AUCTION_TOKEN=site.account("S1")["token"], no_proxy="127.0.0.1")
    with subprocess.Popen(command, env=environment, stdout=subprocess.PIPE, text=True) as script:
        try:
            for number, stay, exits in ((1, 40, {}), (2, 25, {"56.00": 15})):
                run.until("submission", number)
                assert run.bid("S2", stay, exits, round=number).status_code == 201
            *receipts, last = script.communicate(timeout=120)[0].splitlines()
        finally:
            script.kill()
    assert [json.loads(receipt)["content"]["closing_quantity"] for receipt in receipts] == [30, 20]
    # 45 of the 50 wanted stay at 54.00. The exit at 55.25 is the cheapest, and supplies the other 5.
    assert (last, script.returncode) == ("Sold 25 at 55.25", 0)
