"""The site writes what docs/formats.md says, down to its worked examples."""

import hashlib
import json
import re

import pytest

from auction_platform.journal.chain import content_hash
from auction_platform.journal.encoding import canonical
from auction_platform.reports.kinds import KINDS
from tests.reports.auctions import download, unzipped
from tests.reports.histories import CUR_HISTORIES, each_history, still_sealed
from tests.support.site import ROOT
from tests.support.terms import lot

pytestmark = pytest.mark.once
FORMATS = (ROOT / "docs" / "formats.md").read_text(encoding="utf-8")


def test_the_worked_round(world):
    example = FORMATS.partition("### A worked example")[2]
    bids, recorded = map(json.loads, re.findall(r"```json\n(.*?)```", example, re.DOTALL)[:2])
    run = world.open(lot(demand={"CUR": 10}, sellers={"S1": 8, "S2": 6, "S3": 3, "S4": 2}))
    for member, bid in bids.items():
        run.bid(member, bid["closing_quantity"], {exit["price"]: exit["quantity"] for exit in bid["exits"]})
    (processed,) = run.until("finished").journal("round_processed")
    assert processed["offers"] == [{"member": member, **bid} for member, bid in bids.items()]
    assert {name: processed[name] for name in recorded} == recorded
    assert processed.keys() - recorded.keys() == {"round", "contract", "bids", "offers", "action", "actor"}


def test_the_salted_hash():
    content, salt = re.search(r"with the content `(.*?)` and the salt `(\w+)`", FORMATS).groups()
    text, digest = re.search(r"printf %s '(.*)' \| sha256sum\n# (\w+)", FORMATS).groups()
    assert hashlib.sha256(text.encode()).hexdigest() == digest == content_hash(salt, canonical(json.loads(content)))


def test_every_action_is_documented_and_marked_if_it_cannot_be_skipped():
    documented = dict(re.findall(r"(?:^\| |, )`(\w+)`( \*\*\(2\)\*\*)?(?=[^|\n]*\|[^|\n]*\|$)", FORMATS, re.MULTILINE))
    for kind in KINDS.values():
        for event in kind.replay.guards:
            assert event.action in documented, f"Add {event.action} to docs/formats.md."
            assert (f"`{event.action}` **(2)**" not in FORMATS) == event.skippable, event.action


def format_of(run):
    return json.loads(unzipped(download(run, "report.zip"))["manifest.json"])["format"]


def test_only_what_a_verifier_of_format_1_would_misjudge_has_format_2(world):
    assert [format_of(run) for run in each_history(world, [*CUR_HISTORIES, still_sealed])] == [1, 1, 2, 1, 2]
    run = world.open(blind_validation=True)
    assert format_of(run) == 1
    run.bid("S1", 40)
    assert (format_of(run.until("post_validation")), format_of(run.until("finished"))) == (2, 1)
