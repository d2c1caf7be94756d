import logging
import sys

import pytest

from auction_platform.live.monitoring.logs import JsonFormatter, PlainFormatter
from tests.support.reading import text_of, without_opaque_values
from tests.support.routes import readable
from tests.support.terms import lot

SECRETS = ("58.37", "43219", "43,219", "61.73", "76543", "76,543", "55.91", "31337", "31,337")


def leaks(world, run, who):
    return {
        (name, secret)
        for name, answer in readable(world, who, id=run.id)
        for text in [without_opaque_values(text_of(answer.getvalue()))]
        for secret in SECRETS
        if secret in text
    }


@pytest.mark.parametrize("who", ["operator", "regulator"])
def test_no_route_or_log_shows_an_overseer_a_bid_while_submission_is_open(world, caplog, who):
    caplog.set_level(logging.DEBUG)
    run = world.open(lot(demand={"CUR": 100_000}, sellers={"S1": 100_000, "S2": 100_000}), real=True)
    run.bid("S1", 56_781, {"58.37": 43_219})
    run.bid("S2", 0, {"61.73": 76_543})
    run.bid("S2", 0, {"55.91": 31_337}, round=2)
    seller, other = run.lot(who)["sellers"]
    assert (seller["has_bid"], other["has_bid"]) == (True, False)
    assert {"code": "price_above_opening", "rule": "Circular 01/2019 §43c"} in other["rejected"][0]["reasons"]
    assert leaks(world, run, who) == set()
    run.post("operator", "suspend", {"reason": "Still open"})
    assert leaks(world, run, who) == set()
    assert [secret for secret in SECRETS if secret in without_opaque_values(caplog.text)] == []

    run.post("operator", "resume", {"reason": "Go on"})
    unsealed = leaks(world, run.until("post_validation"), who)
    assert {("api-auction", "58.37"), ("api-report-zip", "61.73"), ("control-panel", "43,219")} <= unsealed
    assert "55.91" not in {secret for _, secret in unsealed}  # it was meant for a round still to come


@pytest.mark.parametrize("formatter", [PlainFormatter(), JsonFormatter()])
def test_a_logged_exception_does_not_quote_what_it_choked_on(formatter):
    try:
        int(SECRETS[0])
    except ValueError:
        line = formatter.format(logging.makeLogRecord({"msg": "It failed.", "exc_info": sys.exc_info()}))
    assert ("ValueError" in line, "test_sealed_bids.py" in line, SECRETS[0] in line) == (True, True, False)
