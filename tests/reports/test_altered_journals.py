"""Whoever has the site's key changes one entry of an honest journal. What `verify` lets by is what the docs list."""

import re
from contextlib import suppress
from dataclasses import replace
from fnmatch import fnmatchcase
from random import Random

import pytest

from auction_platform.journal.keys import published_keys, signing_key
from auction_platform.reports.dossier import dossier
from auction_platform.reports.downloads import overseers_record
from auction_platform.reports.entry_checks import check_entries
from auction_platform.reports.kinds import all_tables
from auction_platform.reports.places import MALFORMED
from auction_platform.reports.record import NotSound
from auction_platform.reports.signed_documents import read_keys
from tests.reports.alterations import alterations, leaves, with_value
from tests.reports.auctions import download
from tests.reports.histories import CALL_HISTORIES, CUR_HISTORIES, each_history
from tests.reports.test_forgeries import chained_again
from tests.support.site import ROOT

pytestmark = pytest.mark.once


def listed_in_the_docs():
    text = (ROOT / "docs" / "verifying.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| (Drop|Repeat|Swap|Alter) \| (.*?) \|", text, re.MULTILINE)
    return {(verb.lower(), pattern) for verb, patterns in rows for pattern in re.findall("`(.*?)`", patterns)}


def is_of(kind, listed):
    return kind[0] == listed[0] and fnmatchcase(kind[1], listed[1])


def passes(record, keys):
    """The chain, the signatures and the tables are made anew by the forger, so only the entries can betray it."""
    try:
        list(check_entries(record, keys))
    except NotSound:
        return False
    return True


@pytest.mark.full
@pytest.mark.long
def test_only_the_listed_changes_survive(world, verify):
    keys, survivors, tried = read_keys(published_keys().encode()), set(), 0
    for run in each_history(world, CUR_HISTORIES + CALL_HISTORIES):
        code, output = verify(download(run, "report.zip"))
        assert (code, "ATTENTION" in output) == (0, False), output
        record = overseers_record(run.row)
        for kind, entries in alterations(record.entries, Random(1)):
            tried += 1
            if kind not in survivors and passes(chained_again(replace(record, entries=entries), signing_key()), keys):
                survivors.add(kind)
    listed = listed_in_the_docs()
    unlisted = sorted(kind for kind in survivors if not any(is_of(kind, pattern) for pattern in listed))
    assert not unlisted, "Tighten the guard if one of these breaks a rule, or else list it in docs/verifying.md."
    assert sorted(pattern for pattern in listed if not any(is_of(kind, pattern) for kind in survivors)) == []
    assert tried > 2000


@pytest.mark.parametrize("history", [CUR_HISTORIES[0], CALL_HISTORIES[1]])
def test_a_malformed_entry_is_named_by_its_number(world, verify, history):
    record, chance = overseers_record(history(world).row), Random(2)
    honest_tables, refused = all_tables(record), 0
    for _ in range(60):
        entry = chance.choice([entry for entry in record.entries if any(leaves(entry.content))])
        path = chance.choice(list(leaves(entry.content)))
        path = path[: chance.randint(1 + (path[0] in ("receipt", "checkpoint")), len(path))]
        rubbish = chance.choice([None, [], {}, [[]], "", "NaN", -1, 10**400, 1.5, "9999-12-31T23:59:59-23:00"])
        entries = list(record.entries)
        entries[entry.sequence - 1] = with_value(entry, path, lambda value, rubbish=rubbish: rubbish)
        forged = chained_again(replace(record, entries=entries), signing_key())
        tables = honest_tables
        with suppress(*MALFORMED):
            tables = all_tables(forged)
        code, output = verify(dossier(forged, tables, signing_key(), published_keys()))
        # Nothing reads some fields, such as a member's name, so rubbish there may pass.
        assert code == 0 or re.match(r"NOT SOUND: journal entry \d+ ", output.splitlines()[-1]), (path, output)
        refused += code
    assert refused > 30
